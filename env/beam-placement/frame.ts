import type { Frame } from "../core/frame.js";
import { pointOfUpVector, toGeodetic } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import type { Budget } from "./model/budget.js";
import type { Site, Users } from "./model/site.js";
import type { PlacementScenario } from "./scenarios.js";
import type { PlacementState } from "./types.js";

/** The matrix shows the latest slots only, as a frame is drawn at every step. */
const SLOTS_SHOWN = 64;

/** Every placed disc is a beam, and has a channel while it is lit. `budgets` is [positions]. */
export function placementFrame(
  scenario: PlacementScenario,
  { facts, places }: Site,
  users: Users,
  { positions, slotsLeft, pattern }: PlacementState,
  budgets: readonly Budget[],
): Frame {
  const { satellite } = facts;
  const satelliteId = satellite?.id ?? null;
  const lit = new Set(pattern.at(-1));
  const ground: Frame["ground"] = users.points.map(({ latDeg, lonDeg }, user) => ({
    latDeg,
    lonDeg,
    name: places?.[user].name ?? `User ${user}`,
    satelliteId: null,
    backlogMbit: users.demandMbit[user],
    rateMbps: 0,
    sinrDb: null,
  }));
  for (const [index, { demandMbit, supplyMbit, slots, snr }] of budgets.entries()) {
    if (snr === 0) continue;
    const sentShare = Math.min(1, ((slots - slotsLeft[index]) * supplyMbit) / demandMbit || 0);
    // A position's last slot carries only what is left.
    const slotMbit = Math.min(supplyMbit, demandMbit - (slots - slotsLeft[index] - 1) * supplyMbit);
    for (const user of positions[index].users) {
      ground[user].satelliteId = satelliteId;
      ground[user].backlogMbit *= 1 - sentShare;
      if (!lit.has(index)) continue;
      ground[user].rateMbps =
        (1000 * supplyMbit * (users.demandMbit[user] / demandMbit || 0)) / scenario.slotMs;
      ground[user].deliveredMbps = (ground[user].rateMbps * slotMbit) / supplyMbit;
      ground[user].sinrDb = toDb(snr);
    }
  }
  const shown = pattern.slice(-SLOTS_SHOWN);
  const [rows, columns] = [Math.max(1, positions.length), Math.max(1, shown.length)];
  const values = new Array<number>(rows * columns).fill(0);
  for (const [slot, indices] of shown.entries()) {
    for (const [beam, index] of indices.entries()) values[index * columns + slot] = beam + 1;
  }
  return {
    step: positions.length + pattern.length,
    elapsedMs: pattern.length * scenario.slotMs,
    area: { ...facts.centre, radiusKm: scenario.area.radiusKm },
    satellites: satellite
      ? [{ id: satellite.id, name: satellite.name, ...toGeodetic(satellite.positionEcefKm), serving: true }]
      : [],
    ground,
    beams: positions.map(({ centre, radiusKm }, index) => ({
      ...pointOfUpVector(centre),
      satelliteId,
      radiusKm,
      channels: lit.has(index) ? [0] : [],
    })),
    protectedSites: [],
    allocation: {
      rowLabel: "Position",
      columnLabel: "Slot",
      valueLabel: "Beam",
      scale: "category",
      rows,
      columns,
      firstColumn: pattern.length - shown.length,
      values,
    },
  };
}
