// A lane is a run of episodes that carries over between iterations.
import { Decoder } from "../../agents/gnn/decoder.js";
import type { Network } from "../../agents/gnn/network.js";
import type {
  GraphBuilder,
  GraphTask,
  ScenarioChoice,
  TrainingRecipe,
  ValueProbe,
} from "../../agents/gnn/task.js";
import type { Agent } from "../../agents/types.js";
import { Random } from "../../env/core/random.js";
import type { Env, Snapshot, StepResult } from "../../env/core/types.js";
import { make } from "../../env/make.js";
import { RecentCache } from "../../env/scenario/cache.js";
import { TRAINING_SEED_START } from "../../eval/seeds.js";
import { recipeOf, type TrainingSettings } from "../settings.js";
import { RolloutBuffer } from "./buffer.js";
import { Recorder } from "./recorder.js";

const TRAINING_SEEDS = 2 ** 32;

/** Where a lane stands; null between episodes. */
export type LaneState = { choice: ScenarioChoice; snapshot: Snapshot } | null;

interface EnvWithBuilder {
  env: Env;
  build: GraphBuilder<unknown, unknown>;
  buildQuickly: GraphBuilder<unknown, unknown>;
  probe?: ValueProbe<unknown, unknown>;
  search?: GraphBuilder<unknown, unknown>;
}

export interface Episode extends EnvWithBuilder {
  choice: ScenarioChoice;
  observation: unknown;
  teacher?: Agent;
}

/** A thread has one, and loads into it whichever lane it is given. */
export class Lane {
  readonly buffer: RolloutBuffer;
  /** Samples or follows a teacher, and fills the buffer. */
  readonly recorder: Recorder;
  /** Acts greedily. */
  readonly decoder: Decoder;
  episode: Episode | undefined;
  steps = 0;
  random = new Random(0, "lane");
  readonly recipe: TrainingRecipe;
  /** Making an environment costs more than a few steps. */
  private readonly recentEnvs: RecentCache<EnvWithBuilder>;

  constructor(
    readonly settings: TrainingSettings,
    readonly task: GraphTask,
    readonly network: Network,
  ) {
    this.recipe = recipeOf(task, settings.evolutionIterations);
    this.recentEnvs = new RecentCache(2 * settings.lanes);
    this.buffer = new RolloutBuffer(task.shape);
    this.recorder = new Recorder(network, this.buffer, settings.decisionShare, this.recipe.kindShares);
    this.decoder = new Decoder(network);
  }

  envOf(choice: ScenarioChoice, strict = true): EnvWithBuilder {
    return this.recentEnvs.get(JSON.stringify([choice, strict]), () => {
      const env = make(this.settings.env, { ...choice, reward: this.settings.reward, strict });
      const { task } = this;
      const build = task.createBuilder(env);
      return {
        env,
        build,
        buildQuickly: task.createQuickBuilder?.(env) ?? build,
        probe: task.createValueProbe?.(env),
        search: task.createSearch?.(env),
      };
    });
  }

  /** What follows depends on these arguments alone, whatever the thread ran before. */
  load(state: LaneState, seed: number): void {
    this.random = new Random(seed, "lane");
    this.steps = 0;
    this.episode = undefined;
    if (state) {
      const made = this.envOf(state.choice);
      this.episode = { ...made, choice: state.choice, observation: made.env.restore(state.snapshot) };
    }
    this.buffer.clear();
    Object.assign(this.recorder, { random: new Random(seed, "rollout"), step: 0 });
  }

  save(): LaneState {
    return this.episode ? { choice: this.episode.choice, snapshot: this.episode.env.snapshot() } : null;
  }

  currentEpisode(): Episode {
    if (this.episode) return this.episode;
    const { scenario, reward } = this.settings;
    const { drawScenario, suitReward = (drawn) => drawn } = this.recipe;
    const choice = scenario ? { scenario } : suitReward(drawScenario(this.random), reward);
    const made = this.envOf(choice);
    const seed = TRAINING_SEED_START + this.random.integer(TRAINING_SEEDS);
    this.episode = { ...made, choice, observation: made.env.reset({ seed }).observation };
    return this.episode;
  }

  /** A new episode first acts greedily for a while. A lead-in that reaches its end is drawn again, shorter. */
  episodeUnderWay(): Episode {
    for (let most = this.settings.leadInSteps; !this.episode; most >>= 1) {
      const episode = this.currentEpisode();
      for (let left = this.random.integer(most + 1); left > 0 && this.episode; left--) this.step(episode);
    }
    return this.episode;
  }

  step(episode: Episode, action = episode.build(episode.observation, this.decoder)): StepResult<unknown> {
    const result = episode.env.step(action);
    episode.observation = result.observation;
    this.episode = result.terminated || result.truncated ? undefined : episode;
    this.steps++;
    return result;
  }
}
