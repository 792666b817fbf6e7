// Frames as they are drawn: projected, rounded and compact. All of it is plain JSON.

/** On the azimuthal equidistant map about the area's centre, `y` downward, in units of which the area spans ±1000. */
export type MapPoint = [x: number, y: number];

/** A window on the map, which shows at least `radius` to each side. */
export interface Viewport {
  x: number;
  y: number;
  radius: number;
}

/** SVG paths in map units. */
export interface Basemap {
  /** Follows from the paths, so that pictures can share one document. */
  id: string;
  land: string;
  graticule: string;
}

/** What holds for a whole episode, and for all agents that play it. */
export interface EpisodeLayout {
  /** Such as "48.1°N 11.6°E". */
  place: string;
  kmPerUnit: number;
  areaRadius: number;
  basemap: Basemap;
  /** Null without satellites. */
  sky: { view: Viewport; basemap: Basemap } | null;
  /** Where users are densest; null when the whole map shows the beams well enough. */
  closeUp: Viewport | null;
  /** [ground] */
  groundNames: string[];
  /** [ground] */
  groundAt: MapPoint[];
  /** [ground] 0 for a user. */
  cellRadius: number[];
  /** [ground] where the cells are H3's, whose hexagons are not all alike. */
  cellCorners?: MapPoint[][];
  /** Whether the satellites are too many for names and tracks. */
  isCrowded: boolean;
  satelliteNames: Record<number, string>;
  sites: { name: string; at: MapPoint }[];
  /** The figure that shades the ground: where nothing is ever queued, the share of demand served or else the rate. */
  shade: { by: "backlogMbit" | "rateMbps" | "servedShare"; most: number };
  channels: number;
  allocation: { rowLabel: string; columnLabel: string; valueLabel: string; isAmount: boolean; most: number };
  /** What was left out to keep the picture small. */
  notes: string[];
}

export interface SceneSatellite {
  id: number;
  at: MapPoint;
  altitudeKm: number;
  serving: boolean;
  /** The ground track, with the satellite at its middle point; absent if it was not seen to move. */
  track?: MapPoint[];
}

export type SceneBeam = [
  x: number,
  y: number,
  radius: number,
  satelliteId: number | null,
  channels: number[],
];

/** Equal values side by side in a row. Zeros are left out. */
export type Run = [row: number, column: number, length: number, value: number];

export interface SceneAllocation {
  rows: number;
  columns: number;
  firstColumn: number;
  /** Above 1 where only every so many rows or columns are kept. Runs count the kept ones. */
  rowStride: number;
  columnStride: number;
  runs: Run[];
}

/** One agent at one step. */
export interface Scene {
  step: number;
  elapsedMs: number;
  totalBacklogMbit: number;
  totalRateMbps: number;
  totalOfferedMbps?: number;
  satellites: SceneSatellite[];
  /** [ground] only if it differs from the layout's. */
  groundAt?: MapPoint[];
  /** [ground] */
  satelliteId: (number | null)[];
  /** [ground] */
  backlogMbit: number[];
  /** [ground] */
  rateMbps: number[];
  /** [ground] where demand is a rate. */
  offeredMbps?: number[];
  /** [ground] */
  sinrDb: (number | null)[];
  /** The ground whose satellite differs from that in the scene before. */
  handovers: number[];
  beams: SceneBeam[];
  allocation: SceneAllocation;
}

/** In pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}
