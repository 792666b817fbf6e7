// Runs a plan's jobs, skipping those whose results are in the store, and gathers the results.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { agentsOf } from "../../agents/registry.js";
import { importWords, shellLine } from "../../eval/command.js";
import type { EpisodeResult } from "../../eval/episode.js";
import { summarise } from "../../eval/evaluate.js";
import { Tally } from "../../eval/tally.js";
import { InputError } from "../../runtime/errors.js";
import { checkDestination, type Destination } from "../../runtime/results-folder.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { writeWhole } from "../../runtime/write-file.js";
import { type EvaluationJob, idOfJob, type Job, type JobResult, type TrainingJob } from "./job.js";
import { describePoint, type PlannedAgent, type PlannedPoint, type SweepPlan, trainedLabel } from "./plan.js";
import { withPooled } from "./pooled.js";
import type { SweepPoint, SweepResult, SweepTraining } from "./result.js";
import type { Runner } from "./runner.js";
import { Store } from "./store.js";

export interface SweepOptions {
  /** The results' folder. Finished jobs are kept under it, and running again there resumes. */
  folder: string;
  openRunner(store: Store, jobCount: number): Promise<Runner>;
  onProgress?(jobsDone: number, jobsInAll: number): void;
}

export interface SweepRun {
  result: SweepResult;
  /** Jobs that ran now, and those whose results an earlier run had left. */
  jobs: { ran: number; reused: number };
}

/** A job, with the point that it is first needed at. An evaluation's job may wait on a training. */
interface Step {
  point: PlannedPoint;
  job(): Promise<Job>;
}

/** Results of this same sweep may be written again; any others are kept. */
export function checkSweepFolder(plan: SweepPlan, { out, overwrite }: Destination): void {
  let earlierHash: unknown;
  try {
    earlierHash = JSON.parse(readFileSync(join(out ?? "", "results.json"), "utf8")).hash;
  } catch {
    // There are no results there, or none of a sweep.
  }
  checkDestination({ out, overwrite: overwrite || earlierHash === plan.hash });
}

function trainingOf({ source }: PlannedAgent): TrainingJob | undefined {
  return "training" in source ? source.training : undefined;
}

/** The distinct trainings, each with the places of the points that use it. */
function trainingsOf(plan: SweepPlan): { job: TrainingJob; label: string; points: number[] }[] {
  const found = new Map<string, ReturnType<typeof trainingsOf>[number]>();
  for (const [index, { agents }] of plan.points.entries()) {
    for (const agent of agents) {
      const job = trainingOf(agent);
      if (!job) continue;
      const key = agent.label + idOfJob(job);
      if (!found.has(key)) found.set(key, { job, label: agent.label, points: [] });
      found.get(key)?.points.push(index);
    }
  }
  return [...found.values()];
}

export function countJobs(plan: SweepPlan): { training: number; evaluation: number } {
  const evaluation = plan.points.length * plan.points[0].agents.length * plan.batches.length;
  return { training: trainingsOf(plan).length, evaluation };
}

class Execution {
  readonly jobs = { ran: 0, reused: 0 };
  private readonly started = new Map<string, Promise<void>>();

  constructor(
    private readonly plan: SweepPlan,
    private readonly store: Store,
    private readonly runner: Runner,
  ) {}

  /** Runs a job unless it has run: earlier in this sweep, or in one that was stopped. */
  private finish(job: Job): Promise<void> {
    const id = idOfJob(job);
    let finished = this.started.get(id);
    if (finished) return finished;
    const result = this.store.readResult<JobResult>(id);
    const isDone = result !== undefined && (!result.checkpoint || this.store.hasFile(result.checkpoint));
    this.jobs[isDone ? "reused" : "ran"]++;
    finished = isDone ? Promise.resolve() : this.runner.run(job);
    this.started.set(id, finished);
    return finished;
  }

  private async resultOf(job: Job): Promise<JobResult> {
    await this.finish(job);
    const result = this.store.readResult<JobResult>(idOfJob(job));
    if (result) return result;
    throw new InputError(`A job's result has gone from ${this.store.folder}. Run the sweep again.`);
  }

  private async checkpointOf(training: TrainingJob): Promise<string> {
    return (await this.resultOf(training)).checkpoint as string;
  }

  private async evaluationJob(
    { base }: PlannedPoint,
    { source }: PlannedAgent,
    batch: SweepPlan["batches"][number],
  ): Promise<EvaluationJob> {
    const agent = "training" in source ? { checkpoint: await this.checkpointOf(source.training) } : source;
    return { kind: "evaluate", ...base, agent, ...batch };
  }

  /** Trainings first, as they are long, and last the evaluations that wait on them. */
  private steps(): Step[] {
    const { points, batches } = this.plan;
    const evaluations = (ofTrained: boolean): Step[] =>
      points.flatMap((point) =>
        point.agents
          .filter((agent) => (trainingOf(agent) !== undefined) === ofTrained)
          .flatMap((agent) =>
            batches.map((batch) => ({ point, job: () => this.evaluationJob(point, agent, batch) })),
          ),
      );
    const trainings = trainingsOf(this.plan).map(({ job, points: [first] }) => ({
      point: points[first],
      job: async () => job,
    }));
    return [...trainings, ...evaluations(false), ...evaluations(true)];
  }

  async runAll(onProgress: SweepOptions["onProgress"]): Promise<void> {
    const steps = this.steps();
    const waiting = steps.values();
    let done = 0;
    let failed = false;
    onProgress?.(done, steps.length);
    const lane = async (): Promise<void> => {
      for (const { point, job } of waiting) {
        if (failed) return;
        try {
          await this.finish(await job());
        } catch (error) {
          failed = true;
          if (!(error instanceof InputError)) throw error;
          throw new InputError(`At ${describePoint(point)}: ${error.message}`, { cause: error });
        }
        onProgress?.(++done, steps.length);
      }
    };
    await Promise.all(Array.from({ length: Math.min(this.runner.capacity, steps.length) }, lane));
  }

  async gatherPoint(point: PlannedPoint, command: string): Promise<SweepPoint> {
    const tallies: Tally[] = [];
    const pools = this.plan.file.train
      .filter(({ seeds }) => seeds.length > 1)
      .map((entry) => ({
        name: entry.name,
        labels: entry.seeds.map((seed) => trainedLabel(entry, seed)),
        played: [] as EpisodeResult[],
      }));
    for (const agent of point.agents) {
      const tally = new Tally(agent.label, agent.kind);
      for (const batch of this.plan.batches) {
        const { episodes = [] } = await this.resultOf(await this.evaluationJob(point, agent, batch));
        for (const episode of episodes) tally.add(episode);
        pools.find(({ labels }) => labels.includes(agent.label))?.played.push(...episodes);
      }
      tallies.push(tally);
    }
    const { seed, episodes, baseline } = this.plan.file;
    const { env, scenarioName, settings } = point;
    const seeds = { first: seed, count: episodes };
    let evaluation = summarise({ env, scenarioName, seeds, baseline, command }, tallies);
    for (const { name, labels, played } of pools) {
      // A training of several seeds may bear a built-in agent's name, or another training's.
      const isTaken =
        Object.hasOwn(agentsOf(env.id), name) || evaluation.results.some(({ agent }) => agent === name);
      evaluation = withPooled(evaluation, isTaken ? `${name}-pooled` : name, labels, played);
    }
    return { scenario: scenarioName, settings, evaluation };
  }

  /** Copies each checkpoint to a name that a person can use. */
  async exportTrainings(folder: string): Promise<SweepTraining[]> {
    const exported: SweepTraining[] = [];
    for (const { job, label, points } of trainingsOf(this.plan)) {
      const place = points.length === this.plan.points.length ? "" : `.point${points[0]}`;
      const checkpoint = `checkpoints/${label}${place}.json`;
      writeWhole(join(folder, checkpoint), this.store.readFile(await this.checkpointOf(job)));
      const { curve = [] } = await this.resultOf(job);
      exported.push({ agent: label, seed: job.seed, points, checkpoint, curve });
    }
    return exported;
  }
}

export async function runSweep(plan: SweepPlan, options: SweepOptions): Promise<SweepRun> {
  const store = new Store(resolve(options.folder, "store"));
  const { training, evaluation } = countJobs(plan);
  const runner = await options.openRunner(store, training + evaluation);
  const execution = new Execution(plan, store, runner);
  try {
    // Jobs read these copies, so a file that is edited meanwhile does not change the sweep halfway.
    for (const [ref, bytes] of plan.inputs) store.addFile(bytes, ref);
    await execution.runAll(options.onProgress);
  } finally {
    await runner.close();
  }
  const command = shellLine(["beamgym", "sweep", plan.file.path, ...importWords()]);
  const points: SweepPoint[] = [];
  for (const point of plan.points) points.push(await execution.gatherPoint(point, command));
  const result: SweepResult = {
    format: "leo-beam-gym/sweep",
    version: 1,
    packageVersion: PACKAGE_VERSION,
    hash: plan.hash,
    command,
    env: plan.env,
    scenarios: plan.scenarios,
    grid: plan.file.grid,
    points,
    trainings: await execution.exportTrainings(options.folder),
  };
  return { result, jobs: execution.jobs };
}
