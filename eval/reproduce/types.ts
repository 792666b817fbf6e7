/** Stands in place of an environment's id for the calibration of the physics, which all of them share. */
export const CALIBRATION = "3gpp";

export type Verdict = "reproduced" | "direction-only" | "inconclusive" | "contradicted";

/** One statement of a paper, beside what we measure. */
export interface Claim {
  env: string;
  claim: string;
  /** In `unit`; null for a claim that gives no figure, such as an ordering or a trend. */
  published: number | null;
  measured: number;
  unit: string;
  /** Whether the verdict is `reproduced`. */
  holds: boolean;
  /** The band that the interval must lie in, as a sentence. */
  criterion: string;
  /** What a further run shows. */
  note?: string;
  verdict: Verdict;
  /** "ours" if the run changes a value that the paper states, or one of ours from its preset. */
  parameters: "paper" | "ours";
  /** The 95% interval of `measured`. */
  low: number;
  high: number;
  /** Null where nothing is drawn. */
  seeds: number | null;
}

/** One of a paper's figures, redrawn from our runs. */
export interface Figure {
  /** Unique within an environment, and fit for a file name. */
  id: string;
  title: string;
  /** Both with their units. */
  xLabel: string;
  yLabel: string;
  kind: "line" | "bar" | "dots";
  yScale?: "linear" | "log";
  points: FigurePoint[];
  /** The values that the paper's text states. */
  published: FigurePoint[];
}

export interface FigurePoint {
  series: string;
  x: number | string;
  y: number;
}

export interface ReproduceOptions {
  /** The fewest seeds that give a verdict, and short runs: a few seconds. */
  quick: boolean;
  onProgress(message: string): void;
}

export interface ReproductionResult {
  claims: Claim[];
  figures: Figure[];
  /** The seeds and run lengths used, in a sentence. */
  method: string;
  /** A table, its heading first, where the claims are many. Only those that fail are then printed. */
  summary?: string[][];
}

export interface Reproduction {
  env: string;
  /** Authors and title. */
  paper: string;
  run(options: ReproduceOptions): Promise<ReproductionResult>;
}
