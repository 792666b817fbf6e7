// From a file of terminals to beam positions and a hopping pattern.

import { SCHEMES } from "../../agents/beam-placement/heuristics/schemes.js";
import { requireSaneDemand } from "../../agents/beam-placement/solver/hopping.js";
import { beamPlacement } from "../../env/beam-placement/definition.js";
import { LinkBudget } from "../../env/beam-placement/model/budget.js";
import { LONGEST_WAIT_HOURS, viewOf } from "../../env/beam-placement/model/satellite.js";
import { drawUsers, loadSite } from "../../env/beam-placement/model/site.js";
import { unitVectors } from "../../env/beam-placement/model/sphere.js";
import { GLOBE_RADIUS_KM, type PlacementScenario } from "../../env/beam-placement/scenarios.js";
import { sumOf } from "../../env/core/summaries.js";
import { pointOfUpVector } from "../../env/physics/geometry.js";
import { toDb } from "../../env/physics/link.js";
import type { Place } from "../../env/scenario/places.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { counted } from "../../env/scenario/text.js";
import { InputError } from "../../runtime/errors.js";
import { type Footprint, splitIntoFootprints } from "./footprints.js";
import { proofOf, type Solution, solveByAgent, solveByScheme } from "./solve.js";
import type { Plan, PlannedTerminal, PlanRequest, Proof } from "./types.js";

function scenarioOf(request: PlanRequest): PlacementScenario {
  const { beams } = resolveScenario(beamPlacement);
  const { maxRadiusKm, minRadiusKm, at, areaRadiusKm } = request;
  const settings = {
    steps: 1e9,
    "users.file": request.file,
    "area.centre": at,
    "constellation.file": request.elements,
    time: request.time,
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

/** The scenario in which a footprint's terminals keep their share of the whole file's demand. */
function scenarioFor(
  scenario: PlacementScenario,
  part: readonly Place[],
  all: readonly Place[],
): PlacementScenario {
  if (part === all) return scenario;
  const meanWeight = (places: readonly Place[]): number =>
    places.reduce((sum, { weight }) => sum + weight / places.length, 0);
  const meanMbit = scenario.demand.meanMbit * (meanWeight(part) / meanWeight(all));
  return { ...scenario, demand: { ...scenario.demand, meanMbit } };
}

/** Adds a footprint's positions, slots and terminals to the plan, and gives its solution. */
async function addFootprint(
  plan: Plan,
  scenario: PlacementScenario,
  site: Footprint,
): Promise<Solution & { outages: number }> {
  const { places, facts, timeMs } = site;
  const { demandMbit } = drawUsers(scenario, site, 0);
  const up = unitVectors(places);
  const link = new LinkBudget(scenario, facts.satellite, up, demandMbit);
  const solution = Object.hasOwn(SCHEMES, plan.solver)
    ? await solveByScheme(plan.solver, scenario, up, link)
    : await solveByAgent(plan.solver, scenario, site);
  const firstPosition = plan.positions.length;
  let outages = 0;
  for (const position of solution.positions) {
    const budget = link.of(position);
    outages += Number(budget.isOutage);
    for (const user of position.users)
      plan.terminals.push(terminalOf(places[user], demandMbit[user], plan.positions.length));
    plan.positions.push({
      ...pointOfUpVector(position.centre),
      radiusKm: position.radiusKm,
      users: position.users.map((user) => places[user].row),
      slots: budget.slots,
      demandMbit: budget.demandMbit,
      snrDb: toDb(Math.max(budget.snr, Number.MIN_VALUE)),
      footprint: plan.footprints.length,
    });
  }
  plan.footprints.push({
    satellite: facts.satellite.id,
    satelliteName: facts.satellite.name,
    ...viewOf(scenario, facts.satellite),
    altitudeKm: facts.satellite.altitudeKm,
    timeUtc: timeMs === null ? null : new Date(timeMs).toISOString(),
    terminals: places.length,
    positions: solution.positions.length,
    firstSlot: plan.pattern.length,
    slots: solution.pattern.length,
  });
  for (const lit of solution.pattern) plan.pattern.push(lit.map((position) => firstPosition + position));
  // The limit on beam-slots holds for all footprints together.
  requireSaneDemand(plan.positions.map(({ slots }) => slots));
  return { ...solution, outages };
}

function terminalOf(
  { row, name, latDeg, lonDeg }: Place,
  demandMbit: number,
  position: number | null,
): PlannedTerminal {
  return { row, name, latDeg, lonDeg, demandMbit, position };
}

function summedProof(solutions: Solution[]): Plan["proof"] {
  const proofs = solutions.flatMap(({ proof }) => proof ?? []);
  const sum = (count: "positions" | "slots"): Proof =>
    proofOf(
      sumOf(proofs.map((proof) => proof[count].found)),
      sumOf(proofs.map((proof) => proof[count].lowerBound)),
    );
  return proofs.length === 0 ? null : { positions: sum("positions"), slots: sum("slots") };
}

function noticesOf({ scenario, footprints, unserved, terminals }: Plan, outages: number): string[] {
  const { minBitPerHz, minElevationDeg } = scenario.link;
  const example = terminals.find(({ position }) => position === null);
  return [
    footprints.length > 1 &&
      `No single satellite sees all the terminals, so they are split into ${footprints.length} footprints. ` +
        "Each has its own satellite, beams and slots, and interference between them is not checked.",
    example &&
      `At ${footprints[0].timeUtc}, no satellite stands ${minElevationDeg}° high for ${counted(unserved.length, "terminal")}, ` +
        `such as ${example.name}. The plan leaves them unserved.`,
    outages > 0 &&
      `The link does not reach ${minBitPerHz} bit/s/Hz at ${counted(outages, "position")}, ` +
        "so their demand is not met. Lower --max-radius-km, or raise link.powerW.",
  ].filter((notice) => typeof notice === "string");
}

export async function makePlan(request: PlanRequest): Promise<Plan> {
  const scenario = scenarioOf(request);
  const site = loadSite(scenario);
  const { places } = site;
  if (!places) throw new InputError("A plan needs a file of terminals, so users.file cannot be null.");
  const footprints = site.seesAll ? [site as Footprint] : splitIntoFootprints(scenario, places);
  if (footprints.length === 0) {
    throw new InputError(
      `No satellite is above ${scenario.link.minElevationDeg}° of elevation for any terminal of ${request.file} at that time, ` +
        `and none sees them all within ${LONGEST_WAIT_HOURS} hours. Give other --elements or another --time, or lower link.minElevationDeg.`,
    );
  }
  const plan: Plan = {
    format: "leo-beam-gym/plan",
    version: 1,
    solver: request.solver ?? "density",
    positions: [],
    pattern: [],
    proof: null,
    scenario,
    notices: [],
    footprints: [],
    unserved: [],
    terminals: [],
  };
  const solutions = [];
  for (const footprint of footprints)
    solutions.push(await addFootprint(plan, scenarioFor(scenario, footprint.places, places), footprint));
  const served = new Set(plan.terminals.map(({ row }) => row));
  const { demandMbit } = drawUsers(scenario, site, 0);
  for (const [user, place] of places.entries()) {
    if (served.has(place.row)) continue;
    plan.unserved.push(place.row);
    plan.terminals.push(terminalOf(place, demandMbit[user], null));
  }
  plan.terminals.sort((a, b) => a.row - b.row);
  plan.proof = summedProof(solutions);
  plan.notices = [
    ...site.notices,
    ...solutions.flatMap(({ notices }, at) =>
      notices.map((notice) => (footprints.length > 1 ? `Footprint ${at}: ${notice}` : notice)),
    ),
    ...noticesOf(plan, sumOf(solutions.map(({ outages }) => outages))),
  ];
  return plan;
}
