/** One beam's unbroken stay on one cell. Times are whole microseconds, so that they add up exactly. */
export interface Dwell {
  /** The catalogue number. */
  satellite: number;
  satelliteName: string;
  /** From 0, among all the satellite's beams. */
  beam: number;
  channel: number;
  /** Its place in a frame's `ground`. */
  cell: number;
  /** Since the episode's start. */
  startUs: number;
  dwellUs: number;
  /** Where satellites have such limits: the most power that the beam radiates, and the rate that it carries. */
  powerW?: number;
  rateMbps?: number;
}

/** Where the beams were in the latest step, after any repair of the action. */
export interface StepPlan {
  /** The episode's start, as a Unix time. */
  startMs: number;
  /** [channels] what each number stands for. */
  channels: string[];
  dwells: Dwell[];
}
