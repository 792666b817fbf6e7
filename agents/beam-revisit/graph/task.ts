// The GNN's graph: edges from cells to satellites, then from cells to runs on their satellites' beams.

import type { RevisitAction, RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { seatsInView, unattachedCells } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import type { Random } from "../../../env/core/random.js";
import { squash } from "../../networks/gnn/features.js";
import { type EdgeGenerator, type GraphTask, type ScenarioChoice, STOP } from "../../networks/gnn/task.js";
import { afterLead } from "../solver/forecast.js";
import { firstSlot, longestRun, Plan, runMask, slotCount } from "../solver/plan.js";
import { COMFORTABLE_USE, SeatLoads } from "../solver/seat-loads.js";
import { growRuns } from "../solver/service-time.js";
import { SlotBudget } from "../solver/slot-budget.js";
import { RUN_EDGE, revisitNodes, SEAT_EDGE, SHAPE, serviceFeature } from "./nodes.js";

/** The kinds of decision. */
const [ATTACH, HAND_OVER, RUN] = [0, 1, 2];

/** One epoch's decisions. */
class RevisitDecisions {
  constructor(
    private readonly plan: Plan,
    private readonly loads: SeatLoads,
    private readonly generator: EdgeGenerator,
    private readonly teacher: RevisitAction | undefined,
  ) {}

  build(): RevisitAction {
    const { plan, loads } = this;
    this.generator.encode(revisitNodes(plan, loads));
    for (const cell of unattachedCells(plan.observation, plan.observation.servingSeat)) this.attach(cell);
    while (this.handOver());
    plan.assign(loads.seat);
    const budget = new SlotBudget(plan);
    for (const cell of budget.turns()) {
      this.chooseRun(cell, budget);
      budget.pass(cell);
    }
    // Growing a run into slots that nobody took worsens no metric, so it needs no decision.
    growRuns(plan);
    return plan.toAction();
  }

  private attach(cell: number): void {
    const seats = seatsInView(this.plan.observation, cell);
    this.generator.begin(ATTACH, seats.length);
    for (const seat of seats) this.addSeat(cell, seat);
    this.loads.move(cell, seats[this.generator.choose(false)]);
  }

  private handOver(): boolean {
    const moves: [cell: number, seat: number][] = [];
    this.loads.forEachHandover((cell, seat) => moves.push([cell, seat]));
    this.generator.begin(HAND_OVER, moves.length);
    for (const [cell, seat] of moves) this.addSeat(cell, seat);
    const choice = this.generator.choose(true);
    if (choice !== STOP) this.loads.move(...moves[choice]);
    return choice !== STOP;
  }

  private addSeat(cell: number, seat: number): void {
    const { plan, loads, generator } = this;
    const from = loads.seat[cell];
    const { features } = generator;
    const serviceS = plan.observation.remainingServiceS[cell * plan.seats + seat];
    const at = generator.addCandidate(cell, plan.cells + seat, this.teacher?.seat[cell] === seat);
    features[at + SEAT_EDGE.beamsGained] = 4 * loads.beamsGained(cell, seat);
    features[at + SEAT_EDGE.relief] = 8 * Math.tanh(5 * loads.relief(cell, seat, COMFORTABLE_USE));
    features[at + SEAT_EDGE.interferenceShed] = 8 * Math.tanh(0.3 * loads.interferenceShed(cell, seat));
    features[at + SEAT_EDGE.balance] = squash(20 * loads.relief(cell, seat, 0));
    features[at + SEAT_EDGE.interference] = Math.min(3, loads.interference(cell, seat));
    features[at + SEAT_EDGE.use] = Math.min(3, loads.use[seat] + loads.useBy(cell, seat));
    features[at + SEAT_EDGE.cells] = Math.min(3, loads.cellCounts[seat] / (2 * plan.beams));
    features[at + SEAT_EDGE.service] = serviceFeature(plan, cell, seat);
    features[at + SEAT_EDGE.isSetting] = 2 * Math.exp(-serviceS / 4);
    features[at + SEAT_EDGE.elevation] = plan.observation.elevationDeg[cell * plan.seats + seat] / 90;
    features[at + SEAT_EDGE.cellUse] = Math.min(3, loads.useBy(cell, seat) * plan.beams * 3);
    features[at + SEAT_EDGE.oldUse] = from === NONE ? 0 : Math.min(3, loads.use[from]);
    features[at + SEAT_EDGE.oldCells] =
      from === NONE ? 0 : Math.min(3, loads.cellCounts[from] / (2 * plan.beams));
    features[at + SEAT_EDGE.oldService] = from === NONE ? 0 : serviceFeature(plan, cell, from);
  }

  /** Lists every length of run from the start of each beam's longest gap. */
  private chooseRun(cell: number, budget: SlotBudget): void {
    const { plan, generator } = this;
    const { beams, slots } = plan;
    const seat = plan.seat[cell];
    const gaps: number[] = [];
    let darkBeams = 0;
    for (let beam = 0; beam < beams; beam++) {
      gaps.push(longestRun(plan.free(cell, beam), slots));
      if (budget.unlit[seat * beams + beam] === slots) darkBeams++;
    }
    const widest = Math.max(...gaps.map(slotCount));
    if (widest === 0) return;
    const share = Math.min(widest, budget.shareOf(cell));
    const need = plan.need[cell];
    const laterCells = budget.cellsLeft[seat] - 1;
    const taught = this.taughtRun(cell, gaps, widest);

    generator.begin(RUN, beams * slots);
    const { features } = generator;
    for (let beam = 0; beam < beams; beam++) {
      const room = slotCount(gaps[beam]);
      const isDark = budget.unlit[seat * beams + beam] === slots;
      const shadowed = budget.unlit[seat * beams + beam] - room;
      for (let length = 1; length <= room; length++) {
        const at = generator.addCandidate(
          cell,
          plan.cells + seat,
          beam === taught?.beam && length === taught.length,
        );
        features[at + RUN_EDGE.length] = length / slots;
        features[at + RUN_EDGE.overShare] = Math.min(4, Math.max(0, length - share));
        features[at + RUN_EDGE.underShare] = Math.min(4, Math.max(0, share - length));
        features[at + RUN_EDGE.shareGap] = Math.abs(length - share) / 4;
        features[at + RUN_EDGE.unmetNeed] = Math.min(4, Math.max(0, need - length)) / 2;
        features[at + RUN_EDGE.need] = Math.min(3, need / slots);
        features[at + RUN_EDGE.roomGap] = Math.min(4, widest - room);
        features[at + RUN_EDGE.fillsGap] = Number(length === room);
        features[at + RUN_EDGE.start] = firstSlot(gaps[beam]) / slots;
        features[at + RUN_EDGE.isDark] = Number(isDark);
        features[at + RUN_EDGE.shadowed] = shadowed / 4;
        features[at + RUN_EDGE.laterCells] = Math.min(2, laterCells / beams);
        features[at + RUN_EDGE.hasSpareBeam] = Number(laterCells < darkBeams);
        features[at + RUN_EDGE.beam] = beam / beams;
      }
    }
    let length = generator.choose(false) + 1;
    let beam = 0;
    for (; length > slotCount(gaps[beam]); beam++) length -= slotCount(gaps[beam]);
    plan.place(cell, beam, runMask(firstSlot(gaps[beam]), length));
  }

  /** The candidate nearest to the teacher's run, which has grown since it was chosen and so may not be listed. */
  private taughtRun(
    cell: number,
    gaps: number[],
    widest: number,
  ): { beam: number; length: number } | undefined {
    if (!this.teacher) return undefined;
    const wanted = this.teacher.beam[cell];
    const beam = gaps[wanted] !== 0 ? wanted : gaps.map(slotCount).indexOf(widest);
    return { beam, length: Math.max(1, Math.min(slotCount(gaps[beam]), this.teacher.slots[cell])) };
  }
}

/** Features count in slots and seconds, so long epochs teach handovers, which short ones seldom show. */
function drawScenario(random: Random): ScenarioChoice {
  const epochMs = random.pick([120, 1000, 3000, 3000, 6000]);
  const beams = random.pick([2, 4, 4, 4, 4, 6]);
  return {
    scenario: "paper",
    set: {
      epochMs,
      steps: 32,
      beams,
      slots: random.pick([10, 15, 15, 15, 20]),
      "constellation.satellitesPerPlane": random.pick([20, 30, 30, 30, 70]),
      "traffic.loadMbps": Math.round(beams * random.uniform(3000, 12_000)),
      "traffic.packetKbit": 5 * epochMs,
      "demand.seed": 1 + random.integer(1000),
      "demand.spread": random.pick([4, 4, 50]),
      "cells.rows": 3 + random.integer(5),
      "cells.spacingKm": random.pick([25, 35, 50, 50]),
      "sky.minElevationDeg": random.pick([35, 40, 40, 45]),
      // Long epochs crowd the handovers together, so each must cost less.
      "objective.handoverWeight": 3,
    },
  };
}

const FAST_SKY = { epochMs: 1000, steps: 60, "traffic.packetKbit": 5000 };

export const beamRevisitGraph: GraphTask<RevisitView, RevisitObservation, RevisitAction> = {
  name: "gnn",
  description: "The graph network picks each cell's satellite, then its beam and the length of its run.",
  featureVersion: 1,
  shape: SHAPE,
  recipe: {
    teacher: "fair-share",
    imitationIterations: 400,
    iterations: 800,
    lanes: 4,
    branchesPerLane: 3,
    samplesPerBranch: 4,
    horizonSteps: 3,
    exploredSteps: 1,
    discount: 0.8,
    decisionShare: 0.7,
    imitationLearningRate: 0.01,
    learningRate: 0.001,
    entropyBonus: 0,
    drawScenario,
    validation: [
      { scenario: "paper", set: FAST_SKY },
      {
        scenario: "paper",
        set: { ...FAST_SKY, steps: 20, "cells.spacingKm": 30, "traffic.loadMbps": 40_000 },
      },
    ],
    validationEpisodes: 4,
    // The revisit time alone would accept growing queues, and a handover of every cell in every epoch.
    selectionValue: ({ handoversPerEpoch, backlogMbit }, value) =>
      value * (1 + handoversPerEpoch / 2) * (1 + backlogMbit) ** 0.05,
  },
  createBuilder(env) {
    const plan = new Plan(env);
    const loads = new SeatLoads(plan);
    return (observation, generator, teacherAction) => {
      plan.open(afterLead(env, observation));
      loads.open();
      return new RevisitDecisions(plan, loads, generator, teacherAction).build();
    };
  },
};
