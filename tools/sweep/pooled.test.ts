import { expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { mean, signedInterval } from "../../eval/statistics.js";
import { overRunsToo } from "./pooled.js";

test.each([
  [2, 1],
  [3, 1],
  [5, 1],
  [3, 0.1],
])("over %d training seeds of deviation %d, the interval covers the true mean", (count, deviation) => {
  const random = new Random(count, "pooled");
  const TRIALS = 1500;
  let [covered, coveredByEpisodes] = [0, 0];
  for (let trial = 0; trial < TRIALS; trial++) {
    const episodes = Array.from({ length: 10 }, () => random.normal());
    const runs = Array.from({ length: count }, () => deviation * random.normal()).map((luck) =>
      episodes.map((hardness) => luck + hardness + 0.3 * random.normal()),
    );
    const overEpisodes = signedInterval(episodes.map((_, at) => mean(runs.map((run) => run[at]))));
    const { low, high } = overRunsToo(overEpisodes, runs.map(mean));
    covered += Number(low <= 0 && high >= 0);
    coveredByEpisodes += Number(overEpisodes.low <= 0 && overEpisodes.high >= 0);
  }
  expect(covered / TRIALS).toBeGreaterThan(0.94);
  expect(covered / TRIALS).toBeLessThan(0.999);
  if (deviation === 1) expect(coveredByEpisodes / TRIALS).toBeLessThan(0.9);
});
