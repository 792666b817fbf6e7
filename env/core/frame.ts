import type { GeoPoint } from "../physics/geometry.js";

/** One picture of any environment after its latest step: what `render` and the replay draw. Plain data. */
export interface Frame {
  step: number;
  /** Since the episode's start. */
  elapsedMs: number;
  /** The ground that the map must show. */
  area: GeoPoint & { radiusKm: number };
  satellites: FrameSatellite[];
  /** Users or cells, in the same order in every frame. */
  ground: FrameGround[];
  beams: FrameBeam[];
  protectedSites: (GeoPoint & { name: string })[];
  allocation: FrameAllocation;
}

export interface FrameSatellite extends GeoPoint {
  id: number;
  name: string;
  altitudeKm: number;
  serving: boolean;
}

export interface FrameGround extends GeoPoint {
  name: string;
  /** From centre to corner, for a hexagonal cell; absent for a user. */
  cellRadiusKm?: number;
  /** The serving satellite's id. A change between frames is a handover. */
  satelliteId: number | null;
  backlogMbit: number;
  rateMbps: number;
  /** Where `backlogMbit` also holds the coming step's arrivals: what the latest step left, as the metric counts it. */
  waitingMbit?: number;
  /** Where `rateMbps` is what the link could have carried: what it delivered. */
  deliveredMbps?: number;
  /** Where demand is a rate and nothing queues. The map then shades by the share served. */
  offeredMbps?: number;
  sinrDb: number | null;
}

export interface FrameBeam extends GeoPoint {
  satelliteId: number | null;
  radiusKm: number;
  /** The channels, bands or polarisations in use, from 0. */
  channels: number[];
}

/** A matrix such as beam by channel or cell by slot. */
export interface FrameAllocation {
  rowLabel: string;
  columnLabel: string;
  /** What a value means, with its unit. Zero is always "unused". */
  valueLabel: string;
  /** Whether values are amounts (power) or categories from 1 (a band). */
  scale: "amount" | "category";
  rows: number;
  columns: number;
  /** The number of the first column, where only the latest are given; 0 by default. */
  firstColumn?: number;
  /** [rows, columns] */
  values: number[];
}
