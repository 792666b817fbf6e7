// Each user's or cell's results over an evaluation's episodes.
import type { GroundResult } from "../env/core/types.js";
import type { Evaluation, GroundRow } from "./types.js";

/** Of one agent, where each seed draws its own users. The episode that passes it is the last to be kept. */
const MAX_DRAWN_ROWS = 20_000;

function isSamePlace(first: GroundResult, second: GroundResult): boolean {
  return first.name === second.name && first.latDeg === second.latDeg && first.lonDeg === second.lonDeg;
}

export class GroundTally {
  private first: GroundResult[] | undefined;
  private isFixed = true;
  /** [places], by figure. */
  private readonly sums: Record<string, { sum: number; episodes: number }>[] = [];
  private readonly drawn: GroundRow[] = [];

  add(seed: number, rows: GroundResult[]): void {
    this.first ??= rows;
    const { first } = this;
    this.isFixed &&= rows.length === first.length && rows.every((row, at) => isSamePlace(row, first[at]));
    if (this.drawn.length < MAX_DRAWN_ROWS) for (const row of rows) this.drawn.push({ ...row, seed });
    if (!this.isFixed) return;
    for (const [at, { figures }] of rows.entries()) {
      this.sums[at] ??= {};
      for (const [name, value] of Object.entries(figures)) {
        const { sum = 0, episodes = 0 } = this.sums[at][name] ?? {};
        this.sums[at][name] =
          value === null ? { sum, episodes } : { sum: sum + value, episodes: episodes + 1 };
      }
    }
  }

  rows(): GroundRow[] | undefined {
    if (!this.first?.length) return undefined;
    if (!this.isFixed) return this.drawn;
    return this.first.map((row, at) => ({
      ...row,
      figures: Object.fromEntries(
        Object.entries(this.sums[at]).map(([name, { sum, episodes }]) => [
          name,
          episodes > 0 ? sum / episodes : null,
        ]),
      ),
    }));
  }
}

/** What `--json` prints: the rows would make it megabytes long. */
export function withoutGround(evaluation: Evaluation): Evaluation {
  return { ...evaluation, results: evaluation.results.map(({ ground: _, ...result }) => result) };
}
