/** One statement of a paper, beside what we measure. */
export interface Claim {
  env: string;
  claim: string;
  /** In `unit`; null for a claim that gives no figure, such as an ordering or a trend. */
  published: number | null;
  measured: number;
  unit: string;
  holds: boolean;
  /** The rule that decides `holds`, fixed before measuring. */
  criterion: string;
  /** The likely reason, when it does not hold. */
  note?: string;
}

/** One of a paper's figures, redrawn from our runs. */
export interface Figure {
  /** Unique within an environment, and fit for a file name. */
  id: string;
  title: string;
  /** Both with their units. */
  xLabel: string;
  yLabel: string;
  kind: "line" | "bar";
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
  /** Fewer seeds and shorter runs: under a minute. */
  quick: boolean;
  onProgress(message: string): void;
}

export interface ReproductionResult {
  claims: Claim[];
  figures: Figure[];
  /** The seeds and run lengths used, in a sentence. */
  method: string;
}

export interface Reproduction {
  env: string;
  /** Authors and title. */
  paper: string;
  run(options: ReproduceOptions): Promise<ReproductionResult>;
}
