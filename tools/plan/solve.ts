// Positions and a pattern for the terminals of one footprint.
import { SCHEMES } from "../../agents/beam-placement/heuristics/schemes.js";
import { requireSaneDemand } from "../../agents/beam-placement/solver/hopping.js";
import { describeGap, hoppingProblem, placementProblem } from "../../agents/beam-placement/solver/scheme.js";
import { makeAgent } from "../../agents/registry.js";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { BeamPlacementEnv } from "../../env/beam-placement/env.js";
import type { LinkBudget } from "../../env/beam-placement/model/budget.js";
import type { Site } from "../../env/beam-placement/model/site.js";
import type { PlacementScenario } from "../../env/beam-placement/scenarios.js";
import type { PlacementState, Position } from "../../env/beam-placement/types.js";
import { instantiate } from "../../env/core/registry.js";
import { counted } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import type { Plan, Proof } from "./types.js";

export interface Solution extends Pick<Plan, "pattern" | "proof" | "notices"> {
  positions: Position[];
}

export function proofOf(found: number, lowerBound: number): Proof {
  return { found, lowerBound, gap: (found - lowerBound) / found };
}

/** Skips the environment, whose every step costs time in proportion to the terminals. */
export async function solveByScheme(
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

export async function solveByAgent(name: string, scenario: PlacementScenario, site: Site): Promise<Solution> {
  const env = instantiate({
    ...beamPlacement,
    create: (setup) => new BeamPlacementEnv({ ...setup, scenario }, site),
  });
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
