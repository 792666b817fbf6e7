// Plays an agent for one episode, and notes where every beam was.
import type { Dwell } from "../../env/core/step-plan.js";
import type { Env, Metrics, StepResult } from "../../env/core/types.js";
import { counted } from "../../env/scenario/text.js";
import { type InfoOf, Wrapper } from "../../env/wrappers/wrapper.js";
import { scenarioWords, shellLine } from "../../eval/command.js";
import { type AgentFunction, commandParts, entrantsOf, type OwnAgent } from "../../eval/entrant.js";
import { checkSeeds } from "../../eval/evaluate.js";
import { makeChosenEnv, playEpisode } from "../../eval/play.js";
import type { EnvChoice } from "../../eval/types.js";
import { InputError } from "../../runtime/errors.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";

/** About 340 MB of JSON, which one string can still hold. */
const MAX_DWELLS = 2_000_000;

export interface TimePlanRequest extends EnvChoice {
  /** A name, a path or your own agent; `gnn` by default. */
  agent?: string | AgentFunction | OwnAgent;
  seed?: number;
  /** The plan ends, with a notice, after the step that reaches this many; 2,000,000 by default. */
  maxDwells?: number;
  onNotice?(message: string): void;
}

export interface TimePlan {
  format: "leo-beam-gym/time-plan";
  version: 1;
  packageVersion: string;
  command: string;
  env: string;
  agent: string;
  seed: number;
  /** The moment from which `startUs` counts. */
  startUtc: string;
  steps: number;
  /** Of those steps. */
  metrics: Metrics;
  violations: number;
  notices: string[];
  /** Every setting, defaults included. */
  scenario: object;
  /** What each number stands for. */
  channels: string[];
  cells: { name: string; latDeg: number; lonDeg: number }[];
  /** By start, then satellite, then beam. */
  dwells: Dwell[];
}

class DwellRecorder extends Wrapper<Env> {
  readonly dwells: Dwell[] = [];
  isCut = false;

  constructor(
    inner: Env,
    private readonly most: number,
  ) {
    super(inner);
  }

  override step(action: unknown): StepResult<unknown, InfoOf<Env>> {
    const result = super.step(action);
    const dwells = this.stepPlan()?.dwells ?? [];
    dwells.sort((a, b) => a.startUs - b.startUs || a.satellite - b.satellite || a.beam - b.beam);
    for (const dwell of dwells) this.dwells.push(dwell);
    this.isCut = this.dwells.length >= this.most && !result.terminated && !result.truncated;
    return this.isCut ? { ...result, truncated: true } : result;
  }
}

export async function makeTimePlan(request: TimePlanRequest): Promise<TimePlan> {
  const { seed = 0, maxDwells = MAX_DWELLS } = request;
  checkSeeds({ first: seed, count: 1 });
  const [agent] = entrantsOf([request.agent ?? "gnn"]);
  const env = makeChosenEnv(request);
  try {
    if (!env.stepPlan) {
      throw new InputError(
        `${env.id} has no time plan. Give --country, or --env BeamConstellation-v1, BeamHopping-v0 or BeamRevisit-v0; ` +
          "for BeamPlacement-v0's pattern, use `beamgym plan`.",
      );
    }
    for (const notice of env.notices) request.onNotice?.(notice);
    const recorder = new DwellRecorder(env, maxDwells);
    const { steps, metrics, violations } = await playEpisode(recorder, { agent, seed });
    const notices = [
      recorder.isCut &&
        `The plan ends after ${counted(steps, "step")}, as it has reached ${counted(maxDwells, "dwell")}.`,
      violations > 0 &&
        `${agent.name} had ${counted(violations, "violation")}. The plan is what was played after their repair.`,
      recorder.dwells.length === 0 && "No beam was lit, so the plan is empty.",
    ].filter((notice) => typeof notice === "string");
    for (const notice of notices) request.onNotice?.(notice);
    const { agents, comment } = commandParts([agent]);
    const words = [...scenarioWords(request), ...(agents ? ["--agent", agents] : []), "--seed", `${seed}`];
    const { startMs = 0, channels = [] } = env.stepPlan() ?? {};
    return {
      format: "leo-beam-gym/time-plan",
      version: 1,
      packageVersion: PACKAGE_VERSION,
      command: shellLine(["beamgym", "time-plan", ...words]) + comment,
      env: env.id,
      agent: agent.name,
      seed,
      startUtc: new Date(startMs).toISOString(),
      steps,
      metrics,
      violations,
      notices: [...env.notices, ...notices],
      scenario: env.scenario as object,
      channels,
      cells: env.frame().ground.map(({ name, latDeg, lonDeg }) => ({ name, latDeg, lonDeg })),
      dwells: recorder.dwells,
    };
  } finally {
    env.close();
  }
}
