// The most load, or the limiting value of any setting, at which each agent meets a requirement.

import { makeAgent } from "../../agents/registry.js";
import { metricSpecsOf } from "../../env/core/definition.js";
import type { EnvView } from "../../env/core/types.js";
import { definitionOf, isBuiltin } from "../../env/make.js";
import { whyNoEffect } from "../../env/scenario/no-effect.js";
import { storedPath } from "../../env/scenario/spellings.js";
import { defaultAgents, scenarioNameOf } from "../../eval/catalogue.js";
import { scenarioWords, shellLine } from "../../eval/command.js";
import { commandParts, type Entrant, entrantsOf, isKnown } from "../../eval/entrant.js";
import { checkSeeds, evaluate } from "../../eval/evaluate.js";
import { makeChosenEnv } from "../../eval/play.js";
import { shortfallOf } from "../../eval/shortfall.js";
import { DEFAULT_EPISODES, type EnvChoice } from "../../eval/types.js";
import { InputError } from "../../runtime/errors.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { type Axis, axisOf, hardestMeeting } from "./axis.js";
import { pooledShare } from "./pooled-share.js";
import { loadOf, periodOf, poseQuestion, settingAt, withSettings } from "./question.js";
import { meetsAll, parseRequirements, type Reading, requirementText, slackOf } from "./requirement.js";
import {
  type AgentCapacity,
  bestFirst,
  type Capacity,
  type CapacityRequest,
  DEFAULT_TOLERANCE,
  DEFAULT_VARY,
  type Probe,
} from "./types.js";

/** One agent's results by the setting's value, each played once. */
interface Prober {
  agent: string;
  probes: Map<number, Probe>;
  shortfalls: Map<number, AgentCapacity["shortfall"]>;
  at(value: number): Promise<Probe>;
}

function axisFor(request: CapacityRequest, choice: EnvChoice, view: EnvView): Axis {
  const { env, vary = DEFAULT_VARY, range, tolerance = DEFAULT_TOLERANCE } = request;
  const check = (value: number): void => makeChosenEnv(withSettings(choice, { [vary]: value })).close();
  const given = settingAt(view.scenario, storedPath(env, vary));
  // A load that is left open is picked by the environment.
  const own = given === null && vary === DEFAULT_VARY ? (loadOf(view) ?? null) : given;
  if (own === undefined && request.vary === undefined)
    throw new InputError(`${env} has no ${DEFAULT_VARY}. Name a numeric setting with --vary PATH.`);
  // The scenario's own message lists the settings that there are.
  if (own === undefined) check(1);
  if (typeof own !== "number" && own !== null)
    throw new InputError(`--vary: ${vary} is not a number. Name a numeric setting, such as ${DEFAULT_VARY}.`);
  const reason = isBuiltin(env) && whyNoEffect(env, view.scenario, vary);
  if (reason)
    throw new InputError(
      `${vary} has no effect, as ${reason}. Change that, or name another setting with --vary.`,
    );
  if (own === null && !range)
    throw new InputError(
      `${vary} has no value to start from. Give --range LEAST,MOST, or set it with --set.`,
    );
  if (range && !(range[0] < range[1]))
    throw new InputError("--range must be LEAST,MOST, with the lesser first.");
  if (!(tolerance >= 1e-4 && tolerance <= 1))
    throw new InputError(`--tolerance is ${tolerance}; it must be a share from 0.0001 to 1.`);
  return axisOf(vary, own, range, tolerance, check);
}

/** Tries values ever further to both sides of the start, until the agents' slack tells which side is harder. */
async function directionOf(
  { rungs, start }: Axis,
  probers: readonly Prober[],
  slack: (probe: Probe) => number,
): Promise<Capacity["find"] | undefined> {
  const at = rungs.indexOf(start);
  for (const reach of [1, 3]) {
    const [less, more] = [rungs[Math.max(0, at - 2 * reach)], rungs[Math.min(rungs.length - 1, at + reach)]];
    let votes = 0;
    for (const prober of probers)
      votes += Math.sign(slack(await prober.at(less)) - slack(await prober.at(more))) || 0;
    if (votes !== 0) return votes > 0 ? "most" : "least";
  }
  return undefined;
}

/** The interval inverts the metric's: its ends are where the metric's own two ends reach the limit. */
async function search(
  axis: Axis,
  find: Capacity["find"],
  { agent, probes, at }: Prober,
  meets: (probe: Probe, reading: Reading) => boolean,
): Promise<AgentCapacity> {
  const stops = (): number[] =>
    [...new Set([...axis.rungs, ...probes.keys()])].sort((a, b) => (find === "most" ? a - b : b - a));
  const limit = (reading: Reading, from: number): Promise<number | null> =>
    hardestMeeting(axis, stops(), from, async (value) => meets(await at(value), reading));
  const value = await limit("mean", axis.start);
  const cautious = value === null ? null : await limit("cautious", value);
  const hopeful = value === null ? null : await limit("hopeful", value);
  const [low, high] = find === "most" ? [cautious, hopeful] : [hopeful, cautious];
  const status = value === null ? "none" : value === stops().at(-1) ? "range-end" : "found";
  return { agent, value, low, high, status, probes: [...probes.values()].sort((a, b) => a.value - b.value) };
}

/** Refuses a setting whose every value gives the same results, from one end of the range to the other. */
async function checkEffect({ rungs }: Axis, vary: string, probers: readonly Prober[]): Promise<void> {
  const ends = [rungs[0], rungs[rungs.length - 1]];
  if (ends[0] === ends[1]) return;
  for (const { probes, at } of probers) {
    const isFlat = (): boolean =>
      new Set([...probes.values()].map(({ metrics }) => JSON.stringify(metrics))).size === 1;
    for (const end of ends) if (isFlat()) await at(end);
    // Where nothing is sent, no setting has an effect, and the answer says so.
    if (!isFlat() || (await at(ends[0])).metrics.throughputMbps?.mean === 0) return;
  }
  throw new InputError(
    `${vary} has no effect here: every metric is the same at ${ends[0]} as at ${ends[1]}. Vary another setting, or give another --range.`,
  );
}

function shortfallAt(
  { value, probes }: AgentCapacity,
  find: Capacity["find"],
  { shortfalls }: Prober,
): AgentCapacity["shortfall"] {
  const easiestFirst = (find === "most" ? probes : probes.toReversed()).map((probe) => probe.value);
  // The little that is unserved at the answer may have other causes than what is lost just past it.
  const next = value === null ? 0 : easiestFirst.indexOf(value) + 1;
  const shortfall = shortfalls.get(easiestFirst[Math.min(next, easiestFirst.length - 1)]);
  shortfalls.clear();
  return shortfall;
}

/** `demandAt` gives the mean demand in the episodes at a value of the setting. */
function subscribersOf(
  { value, low, high }: AgentCapacity,
  { busyHour, subscriberMbps }: Pick<CapacityRequest, "busyHour" | "subscriberMbps">,
  demandAt: (value: number) => number,
): Partial<AgentCapacity> {
  const [mbps, lowMbps, highMbps] = [value, low, high].map((each) => (each === null ? null : demandAt(each)));
  const count = (demandMbps: number | null): number | null =>
    demandMbps && Math.floor(demandMbps / (subscriberMbps ?? 1));
  return {
    ...(busyHour && { busyHourMbps: mbps }),
    ...(subscriberMbps && {
      subscribers: count(mbps),
      subscribersLow: count(lowMbps),
      subscribersHigh: count(highMbps),
    }),
  };
}

/** Bisects for each agent, on the same seeds at every value. */
export async function capacity(request: CapacityRequest): Promise<Capacity> {
  const { vary = DEFAULT_VARY, range, tolerance, workers, subscriberMbps } = request;
  const seeds = { first: request.seed ?? 0, count: request.episodes ?? DEFAULT_EPISODES };
  checkSeeds(seeds);
  const entrants = entrantsOf(request.agents ?? defaultAgents(request.env));
  const { choice, notices: ownNotices } = poseQuestion(request);
  const env = makeChosenEnv(choice);
  const specs = metricSpecsOf(definitionOf(request.env), env.scenario);
  try {
    for (const { agent } of entrants.filter(isKnown)) await makeAgent(agent, env);
  } finally {
    env.close();
  }
  const requirements = parseRequirements(request.require, specs);
  const axis = axisFor(request, choice, env);
  if (
    subscriberMbps !== undefined &&
    (loadOf(env) === undefined || settingAt(env.scenario, "traffic.model") === "trace")
  )
    throw new InputError(
      `--subscriber-mbps needs a scenario whose load is ${DEFAULT_VARY}, and this one's is not.`,
    );
  const { period } = periodOf(env);
  const notices = [...env.notices, ...ownNotices];
  for (const notice of notices) request.onNotice?.(notice);
  let isPooled = false;
  const meets = (probe: Pick<Probe, "metrics" | "worst">, reading?: Reading): boolean =>
    meetsAll(requirements, specs, probe, reading);

  const proberOf = (entrant: Entrant): Prober => {
    const probes = new Map<number, Probe>();
    const shortfalls: Prober["shortfalls"] = new Map();
    const play = async (value: number): Promise<Probe> => {
      request.onProbe?.(entrant.name, value);
      const played = {
        agents: [entrant],
        episodes: seeds.count,
        seed: seeds.first,
        workers,
        ground: "busyHourMbps" in Object(env.facts),
      };
      const [result] = (await evaluate({ ...withSettings(choice, { [vary]: value }), ...played })).results;
      const shortfall = shortfallOf(result);
      if (shortfall) {
        shortfalls.set(value, { value, ...shortfall, ground: result.ground });
        result.metrics.servedShare = pooledShare(result);
        isPooled = true;
      }
      const { metrics, worst, queuesGrowing, violations } = result;
      const probe = { value, meets: meets(result), metrics, worst, queuesGrowing, violations };
      probes.set(value, probe);
      return probe;
    };
    return { agent: entrant.name, probes, shortfalls, at: async (value) => probes.get(value) ?? play(value) };
  };
  const probers = entrants.map(proberOf);
  const find =
    request.find ??
    (vary === DEFAULT_VARY
      ? "most"
      : await directionOf(axis, probers, (probe) => slackOf(requirements[0], specs, probe)));
  if (find === undefined) {
    throw new InputError(
      `${vary} has no clear effect on ${requirements[0].metric}. Vary another setting, or give --find most or --find least.`,
    );
  }
  const results: AgentCapacity[] = [];
  const demandAt = (value: number): number => {
    const at = makeChosenEnv(withSettings(choice, { [vary]: value }));
    at.close();
    return periodOf(at).loadFactor * (loadOf(at) ?? 0);
  };
  const asked = { busyHour: period === "busy-hour", subscriberMbps };
  for (const prober of probers) {
    const result = await search(axis, find, prober, meets);
    const shortfall = shortfallAt(result, find, prober);
    const { probes, ...answer } = result;
    const subscribers =
      (asked.busyHour || subscriberMbps !== undefined) && subscribersOf(result, asked, demandAt);
    results.push({ ...answer, ...subscribers, ...(shortfall && { shortfall }), probes });
  }
  await checkEffect(axis, vary, probers);
  for (const { shortfall } of bestFirst({ results, find }).slice(1)) delete shortfall?.ground;

  const { agents, comment } = commandParts(entrants);
  const command = shellLine([
    ...["beamgym", "capacity", ...scenarioWords(request), ...(agents ? ["--agents", agents] : [])],
    ...["--require", requirements.map(requirementText).join(","), "--vary", vary],
    ...(request.find ? ["--find", request.find] : []),
    ...(range ? ["--range", range.join(",")] : []),
    ...(tolerance === undefined ? [] : ["--tolerance", `${tolerance}`]),
    ...(request.busyHour ? ["--busy-hour"] : []),
    ...(subscriberMbps === undefined ? [] : ["--subscriber-mbps", `${subscriberMbps}`]),
    ...["--episodes", `${seeds.count}`, "--seed", `${seeds.first}`],
  ]).concat(comment);
  return {
    ...{ format: "leo-beam-gym/capacity", version: 1, packageVersion: PACKAGE_VERSION, command, env: env.id },
    ...{ scenarioName: scenarioNameOf(request), scenario: env.scenario as object, reward: env.rewardName },
    ...{ seeds, notices, metricSpecs: specs, requirements, vary, find },
    range: [axis.rungs[0], axis.rungs[axis.rungs.length - 1]],
    ...(period && { period }),
    ...(subscriberMbps !== undefined && { subscriberMbps }),
    ...(isPooled ? { isPooled } : {}),
    results,
  };
}
