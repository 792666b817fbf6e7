// Gathers the frames of one episode, from one or more agents, onto one map with one set of scales.
import type { Frame, FrameSatellite } from "../core/frame.js";
import { type GeoPoint, groundDistanceKm } from "../physics/geometry.js";
import { Projection } from "./basemap.js";
import { cellMerger, cornersOf, isH3Cell } from "./cell-shapes.js";
import { formatFigure, shorten } from "./markup.js";
import { drawnSatellites, evenSample, handoversBetween, MOST_DRAWN, toScene, trackAt } from "./scene.js";
import type { EpisodeLayout, MapPoint, Scene, Viewport } from "./types.js";

/** A scene, with what its tracks will be worked out from. */
export interface ProjectedFrame {
  scene: Scene;
  satellites: FrameSatellite[];
}

const AREA_UNITS = 1000;
const NAME_LENGTH = 80;
const SKY_RADIUS_KM = { least: 900, most: 6000 };
/** Beams smaller than this are a few pixels on the whole map. */
const SMALL_BEAM_UNITS = 35;

const MOST_TRACKED = 32;

function isCrowded(frames: readonly ProjectedFrame[]): boolean {
  return frames.some(({ satellites }) => satellites.length > MOST_TRACKED);
}

function greatest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) if (value > most) most = value;
  return most;
}

export function placeText({ latDeg, lonDeg }: GeoPoint): string {
  const eastDeg = ((((lonDeg + 180) % 360) + 360) % 360) - 180;
  return `${Math.abs(latDeg).toFixed(1)}°${latDeg <= -0.05 ? "S" : "N"} ${Math.abs(eastDeg).toFixed(1)}°${eastDeg <= -0.05 ? "W" : "E"}`;
}

function densestView(points: readonly MapPoint[], radius: number): Viewport {
  const sample = evenSample(points, 500);
  const crowd = sample
    .map(([x, y]) => sample.filter((other) => Math.hypot(other[0] - x, other[1] - y) <= 0.8 * radius))
    .reduce((best, each) => (each.length > best.length ? each : best));
  const mean = (axis: number): number =>
    Math.round(crowd.reduce((sum, at) => sum + at[axis], 0) / crowd.length);
  return { x: mean(0), y: mean(1), radius };
}

export class SceneBuilder {
  readonly projection: Projection;
  private readonly groundAt: MapPoint[];
  private readonly notes = new Set<string>();
  private readonly first: Frame;
  private readonly merged: (frame: Frame) => Frame;

  /** The first frame fixes the area, the ground and the sites. */
  constructor(first: Frame) {
    const merger = cellMerger(first.ground, MOST_DRAWN.ground);
    this.merged = merger ?? ((frame) => frame);
    this.first = this.merged(first);
    const { area, ground } = this.first;
    if (merger)
      this.notes.add(
        `The ${formatFigure(first.ground.length)} cells are drawn merged into ${formatFigure(ground.length)} larger ones.`,
      );
    const reachKm = greatest([1e-3, area.radiusKm, ...ground.map((item) => groundDistanceKm(area, item))]);
    this.projection = new Projection(area, reachKm / AREA_UNITS);
    this.groundAt = evenSample(ground, MOST_DRAWN.ground).map((item) => this.projection.project(item));
  }

  project(whole: Frame): ProjectedFrame {
    const frame = this.merged(whole);
    const { ground, beams, satellites, protectedSites: sites } = frame;
    for (const [kind, { length }] of Object.entries({ ground, beams, satellites, sites })) {
      const what = kind === "ground" ? `the ${length} users or cells` : `the ${kind}`;
      if (length > MOST_DRAWN[kind as keyof typeof MOST_DRAWN])
        this.notes.add(`Only a sample of ${what} is drawn.`);
    }
    return { scene: toScene(frame, this.projection, this.groundAt), satellites: drawnSatellites(frame) };
  }

  /** One agent's frames, in order, as scenes with their handovers and tracks. */
  link(frames: readonly ProjectedFrame[]): Scene[] {
    const sightings = new Map<number, (GeoPoint | undefined)[]>();
    for (const [index, { satellites }] of (isCrowded(frames) ? [] : frames).entries()) {
      for (const satellite of satellites) {
        const seen = sightings.get(satellite.id) ?? [];
        seen[index] = satellite;
        sightings.set(satellite.id, seen);
      }
    }
    return frames.map(({ scene }, index) => ({
      ...scene,
      handovers: index === 0 ? [] : handoversBetween(frames[index - 1].scene, scene),
      satellites: scene.satellites.map((satellite) => ({
        ...satellite,
        track: trackAt(sightings.get(satellite.id) ?? [], index)?.map((point) =>
          this.projection.project(point),
        ),
      })),
    }));
  }

  /** With scales that span all of `frames`. */
  layout(frames: readonly ProjectedFrame[]): EpisodeLayout {
    const { first, projection } = this;
    const { kmPerUnit } = projection;
    const scenes = frames.map(({ scene }) => scene);
    const most = (figures: (scene: Scene) => number[]): number =>
      greatest(scenes.map((scene) => greatest(figures(scene))));
    const ground = evenSample(first.ground, MOST_DRAWN.ground);
    const { rowLabel, columnLabel, valueLabel, scale } = first.allocation;
    const by =
      most((scene) => scene.backlogMbit) === 0 && most((scene) => scene.rateMbps) > 0
        ? "rateMbps"
        : "backlogMbit";
    const satellites = frames.flatMap((frame) => frame.satellites);
    return {
      place: placeText(first.area),
      kmPerUnit,
      areaRadius: first.area.radiusKm / kmPerUnit,
      basemap: projection.basemap(1.6 * AREA_UNITS, 5),
      sky:
        satellites.length === 0
          ? null
          : this.sky(greatest(satellites.map((at) => groundDistanceKm(first.area, at)))),
      closeUp: this.closeUp(scenes),
      groundNames: ground.map(({ name }) => shorten(name, NAME_LENGTH)),
      groundAt: this.groundAt,
      cellRadius: ground.map(({ cellRadiusKm = 0 }) => Math.round((10 * cellRadiusKm) / kmPerUnit) / 10),
      ...(ground.length > 0 &&
        ground.every(isH3Cell) && {
          cellCorners: ground.map((cell) => cornersOf(cell).map((at) => projection.project(at))),
        }),
      isCrowded: isCrowded(frames),
      satelliteNames: Object.fromEntries(satellites.map(({ id, name }) => [id, shorten(name, NAME_LENGTH)])),
      sites: evenSample(first.protectedSites, MOST_DRAWN.sites).map((site) => ({
        name: shorten(site.name, NAME_LENGTH),
        at: projection.project(site),
      })),
      shade: scenes[0]?.offeredMbps
        ? { by: "servedShare", most: 1 }
        : { by, most: most((scene) => scene[by]) },
      channels: most(({ beams }) =>
        beams.map(([, , , , channels]) => greatest(channels.map((channel) => channel + 1))),
      ),
      allocation: {
        rowLabel,
        columnLabel,
        valueLabel,
        isAmount: scale === "amount",
        most: most(({ allocation }) => allocation.runs.map(([, , , value]) => value)),
      },
      notes: [...this.notes],
    };
  }

  private sky(farthestKm: number): EpisodeLayout["sky"] {
    const { kmPerUnit } = this.projection;
    const wantedKm = Math.min(SKY_RADIUS_KM.most, Math.max(SKY_RADIUS_KM.least, 1.2 * farthestKm));
    const radius = Math.round(Math.max(wantedKm / kmPerUnit, 1.2 * AREA_UNITS));
    return { view: { x: 0, y: 0, radius }, basemap: this.projection.basemap(2.2 * radius, radius / 70) };
  }

  private closeUp(scenes: readonly Scene[]): Viewport | null {
    const radii = scenes.flatMap(({ beams }) => evenSample(beams, 20).map(([, , radius]) => radius));
    const typical = radii.sort((a, b) => a - b)[Math.floor(0.75 * radii.length)];
    if (this.groundAt.length === 0 || !(typical < SMALL_BEAM_UNITS)) return null;
    return densestView(this.groundAt, Math.round(Math.max(40, 6 * typical)));
  }
}
