import { makeAgent } from "../../agents/registry.js";
import { metricSpecsOf } from "../../env/core/definition.js";
import type { MetricSpec } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { defaultAgents, kindOfAgent, scenarioNameOf } from "../../eval/catalogue.js";
import { scenarioWords, shellLine } from "../../eval/command.js";
import { checkSeeds } from "../../eval/evaluate.js";
import { makeChosenEnv } from "../../eval/play.js";
import type { EnvChoice } from "../../eval/types.js";
import { InputError } from "../../runtime/errors.js";
import { type Recording, recordEpisode } from "./record.js";

export interface ReplayRequest extends EnvChoice {
  /** One or two. By default, `gnn` and the environment's first heuristic. */
  agents?: readonly string[];
  seed: number;
  onNotice?(message: string): void;
}

export interface Replay extends Recording {
  env: string;
  scenarioName: string;
  scenario: object;
  reward: string;
  seed: number;
  command: string;
  metricSpecs: MetricSpec[];
  notices: readonly string[];
}

function chooseAgents({ env, agents }: ReplayRequest): readonly string[] {
  if (agents === undefined) {
    const known = defaultAgents(env);
    const heuristics = known.filter((name) => kindOfAgent(env, name) === "heuristic");
    return [...known.filter((name) => name === "gnn"), ...heuristics].slice(0, 2);
  }
  if (agents.length <= 2) return agents;
  throw new InputError(`--agents names ${agents.length} agents. A replay shows one, or two side by side.`);
}

export async function makeReplay(request: ReplayRequest): Promise<Replay> {
  const { seed } = request;
  checkSeeds({ first: seed, count: 1 });
  const env = makeChosenEnv(request);
  try {
    for (const notice of env.notices) request.onNotice?.(notice);
    const agents = chooseAgents(request);
    // A wrong second name fails before the first agent has played.
    for (const agent of agents) await makeAgent(agent, env);
    const words = [...scenarioWords(request), "--agents", agents.join(","), "--seed", `${seed}`];
    return {
      ...(await recordEpisode(env, agents, seed)),
      env: env.id,
      scenarioName: scenarioNameOf(request),
      scenario: env.scenario as object,
      reward: env.rewardName,
      seed,
      command: shellLine(["beamgym", "replay", ...words]),
      metricSpecs: metricSpecsOf(definitionOf(env.id), env.scenario),
      notices: env.notices,
    };
  } finally {
    env.close();
  }
}
