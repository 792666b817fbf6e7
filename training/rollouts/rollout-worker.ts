import { type PlacedTensor, TensorLayout } from "../../agents/networks/tensors.js";
import type { NetworkDefinition, Recipe, Runner, ScenarioChoice } from "../../agents/networks/types.js";
import type { Policy } from "../../agents/policy.js";
import { viewOf } from "../../agents/registry.js";
import { Random } from "../../env/core/random.js";
import type { Env, Snapshot, StepResult } from "../../env/core/types.js";
import { make } from "../../env/make.js";
import { RecentCache } from "../../env/scenario/cache.js";
import { TRAINING_SEED_START } from "../../eval/seeds.js";
import { countStep } from "../../runtime/activity.js";
import type { Episode, RolloutWorker, TrainingSettings } from "../types.js";
import { episodeValue } from "./episode-value.js";

const TRAINING_SEEDS = 2 ** 32;
const MOST_KEPT_ENVS = 16;

/** Where a rollout worker stands; null between episodes. */
export type WorkerState = { choice: ScenarioChoice; snapshot: Snapshot } | null;

/** A thread has one, and loads into it whichever worker's state it is given. */
export class ThreadWorker implements RolloutWorker {
  readonly tensors: readonly PlacedTensor[];
  readonly recipe: Recipe;
  episode: Episode | undefined;
  steps = 0;
  seed = 0;
  random = new Random(0, "lane");
  /** Making an environment costs more than a few steps. */
  private readonly recentEnvs = new RecentCache<{ env: Env; policy: Policy }>(MOST_KEPT_ENVS);
  private readonly quickPolicies = new WeakMap<Env, Policy>();
  private readonly starts = new WeakMap<Episode, Snapshot>();

  constructor(
    readonly settings: TrainingSettings,
    network: NetworkDefinition,
    readonly runner: Runner,
  ) {
    this.tensors = new TensorLayout(network.tensors(settings.network)).tensors;
    this.recipe = network.recipe(settings.network);
  }

  envOf(choice: ScenarioChoice, strict = true): { env: Env; policy: Policy } {
    return this.recentEnvs.get(JSON.stringify([choice, strict]), () => {
      const env = make(this.settings.env, { reward: this.settings.reward, ...choice, strict });
      return { env, policy: this.runner.policyFor(viewOf(env)) };
    });
  }

  /** What follows depends on these arguments alone, whatever the thread ran before. */
  load(state: WorkerState, seed: number): void {
    Object.assign(this, { seed, random: new Random(seed, "lane"), steps: 0, episode: undefined });
    if (!state) return;
    const made = this.envOf(state.choice);
    this.episode = { ...made, choice: state.choice, observation: made.env.restore(state.snapshot) };
    made.policy.reset?.(seed);
  }

  save(): WorkerState {
    return this.episode ? { choice: this.episode.choice, snapshot: this.episode.env.snapshot() } : null;
  }

  newEpisode(): Episode {
    const { scenario, reward } = this.settings;
    const { drawScenario, suitReward = (drawn) => drawn } = this.recipe;
    const choice = scenario ? { scenario } : suitReward(drawScenario(this.random), reward);
    const made = this.envOf(choice);
    const seed = TRAINING_SEED_START + this.random.integer(TRAINING_SEEDS);
    this.episode = { ...made, choice, observation: made.env.reset({ seed }).observation };
    made.policy.reset?.(seed);
    return this.episode;
  }

  /** A lead-in that reaches the episode's end is drawn again, shorter. */
  episodeUnderWay(leadInSteps = 0): Episode {
    for (let most = leadInSteps; !this.episode; most >>= 1) {
      const episode = this.newEpisode();
      for (let left = this.random.integer(most + 1); left > 0 && this.episode; left--) this.step(episode);
    }
    return this.episode;
  }

  step(episode: Episode, action = episode.policy.act(episode.observation)): StepResult<unknown> {
    const result = episode.env.step(action);
    episode.observation = result.observation;
    this.episode = result.terminated || result.truncated ? undefined : episode;
    this.steps++;
    countStep(performance.now());
    return result;
  }

  costsOf(episode: Episode, weights: readonly Float32Array[], mostSteps = Infinity): number[] {
    const { env } = episode;
    const policy = this.quickPolicies.get(env) ?? this.runner.quickPolicyFor?.(viewOf(env)) ?? episode.policy;
    this.quickPolicies.set(env, policy);
    const costs = weights.map((tried) => {
      this.runner.setWeights(tried);
      const start = this.starts.get(episode);
      if (start) episode.observation = env.restore(start);
      else this.starts.set(episode, env.snapshot());
      policy.reset?.(this.seed);
      for (let step = 0; step === 0 || (step < mostSteps && this.episode); step++)
        this.step(episode, policy.act(episode.observation));
      return episodeValue(env, this.recipe).cost;
    });
    this.episode = undefined;
    return costs;
  }
}
