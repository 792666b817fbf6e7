// Scoring weights on the validation seeds, which neither training nor evaluation uses.
import { ENV_AGENTS } from "../agents/builtin.js";
import type { Recipe, ScenarioChoice } from "../agents/networks/types.js";
import type { MetricSpec } from "../env/core/types.js";
import { VALIDATION_SEED_START } from "../eval/seeds.js";
import { metricOf } from "./rollouts/episode-value.js";
import type { Threads } from "./rollouts/threads.js";
import type { TrainingSettings } from "./types.js";

/** Besides the teacher. Each costs a validation's episodes at the start of a run. */
const OTHER_LEVELS = 2;

/** A heuristic's result on the validation episodes. */
export interface Level {
  agent: string;
  /** The mean of the reward's metric. */
  value: number;
  /** [validation scenarios] */
  selectionValues: number[];
}

export interface Validation {
  value: number;
  /** The mean relative gain over the teacher, so that every scenario counts alike. It picks the weights. */
  gain: number;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export class Validator {
  readonly metric: MetricSpec;
  /** A difference in gain that says nothing. */
  readonly noise: number;
  private readonly choices: ScenarioChoice[];

  constructor(
    private readonly settings: TrainingSettings,
    recipe: Recipe,
    private readonly threads: Threads,
  ) {
    this.metric = metricOf(settings.env, settings.reward);
    const { validation, validationNoise = 0, suitReward = (choice) => choice } = recipe;
    this.noise = validationNoise;
    this.choices = settings.scenario
      ? [{ scenario: settings.scenario }]
      : validation.map((choice) => suitReward(choice, settings.reward));
  }

  /** The teacher's comes first, or `random`'s if there is none. */
  measureLevels(): Promise<Level[]> {
    const { env, teacher = "random" } = this.settings;
    const others = Object.entries(ENV_AGENTS[env]?.heuristics ?? {}).filter(
      ([name, { slow }]) => !slow && name !== teacher,
    );
    const agents = [teacher, ...others.slice(0, OTHER_LEVELS).map(([name]) => name)];
    return Promise.all(agents.map(async (agent) => ({ agent, ...(await this.measure(agent)) })));
  }

  async validate(weights: Float32Array, teacher: Level): Promise<Validation> {
    const { value, selectionValues } = await this.measure(weights);
    const sign = this.metric.better === "higher" ? 1 : -1;
    const gains = teacher.selectionValues.map(
      (level, index) => (selectionValues[index] - level) / (Math.abs(level) || 1),
    );
    return { value, gain: sign * mean(gains) };
  }

  private async measure(player: string | Float32Array): Promise<Omit<Level, "agent">> {
    const seeds = Array.from(
      { length: this.settings.validationEpisodes },
      (_, index) => VALIDATION_SEED_START + index,
    );
    const results = await Promise.all(
      this.choices.map((choice) =>
        Promise.all(seeds.map((seed) => this.threads.run("episode", { player, choice, seed }))),
      ),
    );
    return {
      value: mean(results.flat().map(({ value }) => value)),
      selectionValues: results.map((episodes) => mean(episodes.map(({ selectionValue }) => selectionValue))),
    };
  }
}
