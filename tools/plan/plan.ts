// From a file of terminals to beam positions and a hopping pattern.

import { SCHEMES } from "../../agents/beam-placement/heuristics/schemes.js";
import { requireSaneDemand } from "../../agents/beam-placement/model/hopping.js";
import { describeGap, hoppingProblem, placementProblem } from "../../agents/beam-placement/model/scheme.js";
import { makeAgent } from "../../agents/registry.js";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { LinkBudget } from "../../env/beam-placement/model/budget.js";
import { drawUsers, loadSite } from "../../env/beam-placement/model/site.js";
import { unitVectors } from "../../env/beam-placement/model/sphere.js";
import { GLOBE_RADIUS_KM, type PlacementScenario } from "../../env/beam-placement/scenarios.js";
import type { PlacementState, Position } from "../../env/beam-placement/types.js";
import { instantiate } from "../../env/core/registry.js";
import { pointOfUpVector } from "../../env/physics/geometry.js";
import { toDb } from "../../env/physics/link.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { counted } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import type { Plan, PlanRequest, Proof } from "./types.js";

interface Solution extends Pick<Plan, "pattern" | "proof" | "notices"> {
  positions: Position[];
}

function scenarioOf(request: PlanRequest): PlacementScenario {
  const { beams } = resolveScenario(beamPlacement);
  const { maxRadiusKm, minRadiusKm, at, areaRadiusKm } = request;
  const settings = {
    steps: 1e9,
    "users.file": request.file,
    "area.centre": at,
    "area.radiusKm": areaRadiusKm ?? (at || request.set?.["area.centre"] ? undefined : GLOBE_RADIUS_KM),
    "beams.count": request.beams,
    "beams.maxRadiusKm": maxRadiusKm,
    "beams.minRadiusKm": minRadiusKm ?? Math.min(beams.minRadiusKm, maxRadiusKm ?? Infinity),
    "demand.meanMbit": request.demandMbit,
    "demand.spread": 0,
    exactTimeLimitS: request.timeLimitS,
    ...request.set,
  };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  return resolveScenario(beamPlacement, {}, Object.fromEntries(given));
}

function proofOf(found: number, lowerBound: number): Proof {
  return { found, lowerBound, gap: (found - lowerBound) / found };
}

/** Skips the environment, whose every step costs time in proportion to the terminals. */
async function solveByScheme(
  name: string,
  scenario: PlacementScenario,
  up: Float64Array,
  link: LinkBudget,
): Promise<Solution> {
  const scheme = await SCHEMES[name].load(scenario);
  const problem = placementProblem(scenario, up, (position) => link.of(position));
  const { positions, lowerBound: leastPositions } = scheme.cover(problem);
  // The sum of a position's demands must not depend on the order in which a scheme found its users.
  for (const { users } of positions) users.sort((a, b) => a - b);
  const { pattern, lowerBound: leastSlots } = scheme.hop(hoppingProblem(problem, positions));
  const proof =
    leastPositions === undefined || leastSlots === undefined
      ? null
      : { positions: proofOf(positions.length, leastPositions), slots: proofOf(pattern.length, leastSlots) };
  const gaps = [
    describeGap("positions", positions.length, leastPositions),
    describeGap("slots", pattern.length, leastSlots),
  ];
  return { positions, pattern, proof, notices: gaps.filter((gap) => gap !== null) };
}

async function solveByAgent(name: string, scenario: PlacementScenario): Promise<Solution> {
  const env = instantiate(beamPlacement, { scenario });
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed: 0 });
  agent.reset?.(0);
  for (let violations = 0; ; ) {
    const { terminated, truncated, info, ...result } = env.step(agent.act(observation));
    observation = result.observation;
    violations += info.violations;
    if (truncated) throw new InputError(`The plan is unfinished after ${scenario.steps} steps. Raise steps.`);
    if (info.covered > 0 && observation.uncovered[0] === 0) requireSaneDemand([...observation.slotsLeft]);
    if (!terminated) continue;
    const { positions, pattern } = env.snapshot().state as PlacementState;
    const notices = violations > 0 ? [`Repaired ${counted(violations, "violation")} by ${name}.`] : [];
    return { positions, pattern, proof: null, notices };
  }
}

export async function makePlan(request: PlanRequest): Promise<Plan> {
  const { solver = "density" } = request;
  const scenario = scenarioOf(request);
  const site = loadSite(scenario);
  const { places } = site;
  if (!places) throw new InputError("A plan needs a file of terminals, so users.file cannot be null.");
  const { demandMbit } = drawUsers(scenario, site, 0);
  const up = unitVectors(places);
  const link = new LinkBudget(scenario, site.facts.satellite, up, demandMbit);
  const solution = Object.hasOwn(SCHEMES, solver)
    ? await solveByScheme(solver, scenario, up, link)
    : await solveByAgent(solver, scenario);
  const positionOf = new Int32Array(places.length);
  let outages = 0;
  const positions = solution.positions.map((position, index) => {
    const budget = link.of(position);
    for (const user of position.users) positionOf[user] = index;
    outages += Number(budget.isOutage);
    return {
      ...pointOfUpVector(position.centre),
      radiusKm: position.radiusKm,
      users: position.users.map((user) => places[user].row),
      slots: budget.slots,
      demandMbit: budget.demandMbit,
      snrDb: toDb(Math.max(budget.snr, Number.MIN_VALUE)),
    };
  });
  const notices = [...site.notices, ...solution.notices];
  if (outages > 0) {
    notices.push(
      `The link does not reach ${scenario.link.minBitPerHz} bit/s/Hz at ${counted(outages, "position")}, ` +
        "so their demand is not met. Lower --max-radius-km, or raise link.powerW.",
    );
  }
  const terminals = places.map(({ row, name, latDeg, lonDeg }, user) => ({
    row,
    name,
    latDeg,
    lonDeg,
    demandMbit: demandMbit[user],
    position: positionOf[user],
  }));
  const { pattern, proof } = solution;
  return {
    format: "leo-beam-gym/plan",
    version: 1,
    solver,
    positions,
    pattern,
    proof,
    scenario,
    notices,
    terminals,
  };
}
