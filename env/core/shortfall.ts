// Why demand went unserved, and how full the satellites were.

/** Each cause, and what would relieve it. */
export const SHORTFALL_CAUSES = {
  coverage: {
    label: "No coverage",
    relief: "more satellites, or a lower minElevationDeg or gsoExclusionDeg",
  },
  signal: { label: "Too weak a signal", relief: "more flux or G/T, or beams that match the cells" },
  channels: { label: "Channels per cell", relief: "more payload.channels, or a higher cells.resolution" },
  satellitesPerCell: { label: "Satellites per cell", relief: "a higher cells.maxSatellites" },
  beams: { label: "Beams per satellite", relief: "more payload.beamsPerChannel" },
  power: { label: "Power", relief: "a higher payload.totalPowerW" },
  feeder: { label: "The feeder link", relief: "a higher payload.feederMbps" },
  handovers: { label: "Handovers", relief: "a higher handover.perSatellite, or a shorter interruption" },
  interference: { label: "Interference", relief: "more payload.channels, or narrower beams" },
  neighbours: { label: "Neighbours", relief: "a lower neighbours.load, or more capacity in the sky" },
  plan: { label: "The agent's plan", relief: "a better agent, as capacity was left idle" },
} as const;

export type ShortfallCause = keyof typeof SHORTFALL_CAUSES;

export const CAUSES = Object.keys(SHORTFALL_CAUSES) as ShortfallCause[];

/** The name of a cause's figure among a cell's results. */
export function unservedFigure(cause: ShortfallCause): string {
  return `unserved${cause[0].toUpperCase()}${cause.slice(1)}Mbps`;
}

export interface SatelliteLoad {
  /** The catalogue number. */
  id: number;
  name: string;
  latDeg: number;
  lonDeg: number;
  /** To the served cells. */
  carriedMbps: number;
  /** The part of the satellite that the neighbours leave. */
  share: number;
  /** What the served cells use of that part's beams, power and feeder link. */
  beamsUsed: number;
  powerUsed: number;
  feederUsed: number;
}

/** The satellites that some cell could use, in the step with the most unserved demand. */
export interface SatelliteLoads {
  /** The step's start, as a Unix time. */
  timeMs: number;
  unservedMbps: number;
  satellites: SatelliteLoad[];
}
