// A lane is a run of episodes that carries over between iterations. Each iteration it gives one gradient.
import { Decoder } from "../../agents/gnn/decoder.js";
import type { Network } from "../../agents/gnn/network.js";
import type { GraphBuilder, GraphTask, ScenarioChoice } from "../../agents/gnn/task.js";
import { makeAgent } from "../../agents/registry.js";
import type { Agent } from "../../agents/types.js";
import { Random } from "../../env/core/random.js";
import type { Env, Snapshot, StepResult } from "../../env/core/types.js";
import { make } from "../../env/make.js";
import { RecentCache } from "../../env/scenario/cache.js";
import { TRAINING_SEED_START } from "../../eval/seeds.js";
import { type Gradient, lossGradient } from "../loss.js";
import type { TrainingSettings } from "../settings.js";
import { advantagesOf, normalise, type Rollout } from "./advantages.js";
import { Tape } from "./buffer.js";
import { Recorder } from "./recorder.js";

const TRAINING_SEEDS = 2 ** 32;

/** Where a lane stands; null between episodes. */
export type LaneState = { choice: ScenarioChoice; snapshot: Snapshot } | null;

/** In "imitate" the teacher drives; in "correct" the policy does, and the teacher says what it would have done. */
export type Phase = "imitate" | "correct" | "reinforce";

export interface LaneJob {
  weights: Float32Array;
  lane: LaneState;
  phase: Phase;
  /** Decides all that the job draws. */
  seed: number;
}

export interface LaneResult extends Gradient {
  lane: LaneState;
  steps: number;
}

export interface Stage {
  env: Env;
  build: GraphBuilder<unknown, unknown>;
}

interface Episode extends Stage {
  choice: ScenarioChoice;
  observation: unknown;
  teacher?: Agent;
}

export class LaneRunner {
  private readonly tape: Tape;
  private readonly recorder: Recorder;
  readonly decoder: Decoder;
  /** The latest stages by scenario, as making one costs more than a few steps. */
  private readonly stages: RecentCache<Stage>;
  private random = new Random(0, "lane");
  private episode: Episode | undefined;
  private steps = 0;

  constructor(
    private readonly settings: TrainingSettings,
    private readonly task: GraphTask,
    private readonly network: Network,
  ) {
    this.stages = new RecentCache(2 * settings.lanes);
    this.tape = new Tape(task.shape);
    this.recorder = new Recorder(network, this.tape, settings.decisionShare, task.recipe.kindShares);
    this.decoder = new Decoder(network);
  }

  stageOf(choice: ScenarioChoice): Stage {
    return this.stages.get(JSON.stringify(choice), () => {
      const env = make(this.settings.env, { ...choice, reward: this.settings.reward, strict: true });
      return { env, build: this.task.createBuilder(env) };
    });
  }

  /** The result depends on the job alone, whichever thread runs it and whatever it ran before. */
  async run({ weights, lane, phase, seed }: LaneJob): Promise<LaneResult> {
    const { settings, recorder, tape } = this;
    this.network.setWeights(weights);
    this.random = new Random(seed, "lane");
    this.steps = 0;
    this.episode = undefined;
    if (lane) {
      const stage = this.stageOf(lane.choice);
      this.episode = { ...stage, choice: lane.choice, observation: stage.env.restore(lane.snapshot) };
    }
    tape.clear();
    Object.assign(recorder, {
      random: new Random(seed, "rollout"),
      imitating: phase !== "reinforce",
      step: 0,
    });
    const stepWeights = phase === "reinforce" ? this.reinforce() : await this.imitate(phase, seed);
    const entropyBonus = phase === "reinforce" ? settings.entropyBonus : 0;
    const gradient = lossGradient(this.network.layout, weights, tape, stepWeights, entropyBonus);
    const { episode } = this as LaneRunner;
    return {
      ...gradient,
      steps: this.steps,
      lane: episode ? { choice: episode.choice, snapshot: episode.env.snapshot() } : null,
    };
  }

  private currentEpisode(): Episode {
    if (this.episode) return this.episode;
    const { scenario } = this.settings;
    const choice = scenario ? { scenario } : this.task.recipe.drawScenario(this.random);
    const stage = this.stageOf(choice);
    const { observation } = stage.env.reset({
      seed: TRAINING_SEED_START + this.random.integer(TRAINING_SEEDS),
    });
    this.episode = { ...stage, choice, observation };
    return this.episode;
  }

  /** A lead-in that reaches the episode's end is drawn again, shorter. */
  private episodeToBranch(): Episode {
    for (let most = this.settings.leadInSteps; !this.episode; most >>= 1) {
      const episode = this.currentEpisode();
      for (let left = this.random.integer(most + 1); left > 0 && this.episode; left--) {
        this.step(episode, episode.build(episode.observation, this.decoder));
      }
    }
    return this.episode;
  }

  private step(episode: Episode, action: unknown): StepResult<unknown> {
    const result = episode.env.step(action);
    episode.observation = result.observation;
    this.episode = result.terminated || result.truncated ? undefined : episode;
    this.steps++;
    return result;
  }

  /** As many steps as one rollout from each branch would take, or whole episodes where those are shorter. */
  private async imitate(phase: Phase, seed: number): Promise<number[]> {
    const { branchesPerLane, horizonSteps, teacher } = this.settings;
    for (let branch = 0; branch < branchesPerLane; branch++) {
      const episode = this.currentEpisode();
      if (!episode.teacher) {
        episode.teacher = await makeAgent(teacher, episode.env);
        episode.teacher.reset?.(seed);
      }
      for (let step = 0; step < horizonSteps && this.episode; step++) {
        const taught = episode.teacher.act(episode.observation);
        episode.build(episode.observation, this.recorder, taught);
        this.step(episode, phase === "imitate" ? taught : episode.build(episode.observation, this.decoder));
      }
    }
    return [1];
  }

  /** Gives each recorded step's advantage. The lane goes on from the end of each branch's last rollout. */
  private reinforce(): number[] {
    const { branchesPerLane, samplesPerBranch, exploredSteps, discount } = this.settings;
    const advantages: number[] = [];
    for (let branch = 0; branch < branchesPerLane; branch++) {
      const episode = this.episodeToBranch();
      const snapshot = episode.env.snapshot();
      const rollouts = Array.from({ length: samplesPerBranch }, (_, sample) => {
        if (sample > 0) episode.observation = episode.env.restore(snapshot);
        return this.rollOut(episode);
      });
      advantages.push(...advantagesOf(rollouts, discount).flatMap((row) => row.slice(0, exploredSteps)));
    }
    return normalise(advantages);
  }

  private rollOut(episode: Episode): Rollout {
    const { horizonSteps, exploredSteps } = this.settings;
    const rewards: number[] = [];
    for (;;) {
      const explores = rewards.length < exploredSteps;
      const action = episode.build(episode.observation, explores ? this.recorder : this.decoder);
      if (explores) this.recorder.step++;
      const { reward, terminated, truncated } = this.step(episode, action);
      rewards.push(reward);
      if (terminated || truncated || rewards.length === horizonSteps) return { rewards, terminated };
    }
  }
}
