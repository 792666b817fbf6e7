import type { Command } from "commander";
import type { GeoPoint } from "../env/physics/geometry.js";
import type { SkyListing } from "../env/scenario/visible.js";
import { numberIn, parseLatLon } from "./flags.js";
import { print, printJson, printNotice } from "./output.js";

interface SkyFlags {
  elements: string;
  at: GeoPoint;
  time?: string;
  minElevation: number;
  json?: boolean;
}

export function addSkyCommand(program: Command): void {
  program
    .command("sky")
    .description("list the satellites of a file that are visible from a place")
    .requiredOption("--elements <file>", "orbital elements, TLE or OMM")
    .requiredOption("--at <lat,lon>", "the observer, in degrees", parseLatLon)
    .option("--time <iso>", "such as 2026-05-30T12:00:00Z (default: the elements' own epoch)")
    .option("--min-elevation <deg>", "the lowest elevation to list", numberIn(-90, 90), 0)
    .option("--json", "print one JSON document, with every skipped record")
    .action(async (flags: SkyFlags) => {
      const { listVisible } = await import("../env/scenario/visible.js");
      const { notices, ...listing } = listVisible(
        flags.elements,
        flags.at,
        flags.time ?? null,
        flags.minElevation,
      );
      for (const notice of notices) printNotice(notice);
      if (flags.json) printJson(listing);
      else print(formatListing(listing, flags));
    });
}

function formatListing({ time, loaded, skipped, visible }: SkyListing, flags: SkyFlags): string {
  const summary =
    `${loaded} loaded, ${skipped.length} skipped, ${visible.length} at ${flags.minElevation}° or higher ` +
    `from ${flags.at.latDeg},${flags.at.lonDeg} at ${time}`;
  if (visible.length === 0) return summary;
  const nameWidth = visible.reduce((width, { name }) => Math.max(width, name.length), "name".length);
  const row = (id: string, name: string, ...figures: string[]): string =>
    `${id.padStart(9)}  ${name.padEnd(nameWidth)}${figures.map((figure) => figure.padStart(15)).join("")}`;
  const rows = visible.map(({ id, name, elevationDeg, azimuthDeg, rangeKm }) =>
    row(String(id), name, elevationDeg.toFixed(2), azimuthDeg.toFixed(2), rangeKm.toFixed(1)),
  );
  return [row("id", "name", "elevation (°)", "azimuth (°)", "range (km)"), ...rows, "", summary].join("\n");
}
