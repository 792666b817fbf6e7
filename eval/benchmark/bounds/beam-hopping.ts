// A lower bound on BeamHopping's mean backlog, by a linear program that knows the episode's traffic and sky.
// It drops conflicts and whole slots, lets a cell split its traffic, and counts handovers only before the first is earned.
import { loadMilpSolver, type MilpRow } from "../../../agents/solvers/milp.js";
import type { BeamHoppingEnv } from "../../../env/beam-hopping/env.js";
import type { HoppingObservation } from "../../../env/beam-hopping/types.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import { sumOf } from "../../../env/core/summaries.js";

/** Longer blocks make the program smaller, and the bound looser. */
const BLOCK_EPOCHS = 50;

interface Epoch {
  /** [cells] all the traffic that has arrived when it begins. */
  offeredMbit: Float64Array;
  /** [cells, seats] what one beam could send in it; 0 on a link that no agent can have. */
  beamMbit: Float64Array;
}

/** One more than the episode has. Nothing is sent, so a backlog is all the traffic so far. */
function watch(env: BeamHoppingEnv, seed: number): Epoch[] {
  const { steps, slots, sharing, enforceHandoverLimit, handoverLimit, planLeadSteps } = env.scenario;
  const { cells, seats, sharedRateRatio } = env.facts;
  const slotsWorth = slots * (sharing.enabled ? 1 + sharedRateRatio : 1);
  const idle = env.actionSpace.zeros();
  const epochs: Epoch[] = [];
  // [cells] the satellites that each might be on.
  const possible: number[][] = Array.from({ length: cells.count }, () => []);
  for (let now: HoppingObservation = env.reset({ seed }).observation; ; now = env.step(idle).observation) {
    const isFrozen = enforceHandoverLimit && handoverLimit * (epochs.length + 1) < 1 - 1e-9;
    const beamMbit = new Float64Array(now.slotMbit.length);
    // Until the first plan takes effect, no cell is lit or attached.
    for (let cell = 0; cell < cells.count && epochs.length >= planLeadSteps; cell++) {
      const inView = seatsInView(now, cell);
      const ids = inView.map((seat) => now.satelliteId[seat]);
      const staysPut =
        isFrozen && possible[cell].length > 0 && possible[cell].every((id) => ids.includes(id));
      if (!staysPut) possible[cell] = ids;
      for (const seat of inView.filter((at) => possible[cell].includes(now.satelliteId[at])))
        beamMbit[cell * seats + seat] = slotsWorth * now.slotMbit[cell * seats + seat];
      idle.seat[cell] = now.previousSeat[cell] === NONE ? (inView[0] ?? NONE) : now.previousSeat[cell];
    }
    if (epochs.push({ offeredMbit: now.backlogMbit, beamMbit }) > steps) return epochs;
  }
}

/** [first, end) of runs of epochs with the same links. */
function blocksOf(epochs: Epoch[]): [number, number][] {
  const blocks: [number, number][] = [];
  for (let first = 0, end = 1; end < epochs.length; end++) {
    const isSame = epochs[end].beamMbit.every((mbit, link) => mbit === epochs[first].beamMbit[link]);
    if (isSame && end - first < BLOCK_EPOCHS && end < epochs.length - 1) continue;
    blocks.push([first, end]);
    first = end;
  }
  return blocks;
}

/**
 * The variables are each link's beam time in a block, each cell's queue at a block's end, and the total left after
 * each epoch's service. That total falls by at most the epoch's capacity, and at a block's end is the queues' sum.
 */
export async function backlogBound(env: BeamHoppingEnv, seed: number): Promise<number> {
  const { steps, beams } = env.scenario;
  const { seats } = env.facts;
  const cells = env.facts.cells.count;
  const epochs = watch(env, seed);
  const offeredBy = (epoch: number, cell: number): number => epochs[epoch]?.offeredMbit[cell] ?? 0;
  const totalBy = (epoch: number): number => sumOf(epochs[epoch]?.offeredMbit ?? []);
  // The totals come first.
  const objective: number[] = new Array(steps).fill(1);
  const addVariable = (): number => objective.push(0) - 1;
  const rows: MilpRow[] = [];
  let queues: number[] = [];
  for (const [first, end] of blocksOf(epochs)) {
    const { beamMbit } = epochs[first];
    const links = [...beamMbit.keys()].filter((link) => beamMbit[link] > 0);
    const timeOf = new Map(links.map((link) => [link, addVariable()]));
    const timesOf = (some: number[]): number[] => some.map((link) => timeOf.get(link) as number);
    // What the satellites can send in an epoch, and what the cells can take.
    let [sendableMbit, takeableMbit] = [0, 0];
    for (let seat = 0; seat < seats; seat++) {
      const own = links.filter((link) => link % seats === seat);
      rows.push({ variables: timesOf(own), upper: beams * (end - first) });
      sendableMbit += sumOf(
        own
          .map((link) => beamMbit[link])
          .sort((a, b) => b - a)
          .slice(0, beams),
      );
    }
    queues = Array.from({ length: cells }, (_, cell) => {
      const own = links.filter((link) => Math.floor(link / seats) === cell);
      const [queue, before] = [addVariable(), queues.slice(cell, cell + 1)];
      rows.push({ variables: timesOf(own), upper: end - first });
      takeableMbit += Math.max(0, ...own.map((link) => beamMbit[link]));
      rows.push({
        variables: [queue, ...timesOf(own), ...before],
        coefficients: [1, ...own.map((link) => beamMbit[link]), ...before.map(() => -1)],
        lower: offeredBy(end - 1, cell) - offeredBy(first - 1, cell),
      });
      return queue;
    });
    for (let epoch = first; epoch < end; epoch++) {
      const lower = totalBy(epoch) - totalBy(epoch - 1) - Math.min(sendableMbit, takeableMbit);
      rows.push(
        epoch === 0
          ? { variables: [0], lower }
          : { variables: [epoch, epoch - 1], coefficients: [1, -1], lower },
      );
    }
    rows.push({ variables: [end - 1, ...queues], coefficients: [1, ...queues.map(() => -1)], lower: 0 });
  }
  const solve = await loadMilpSolver();
  const left = solve({ sense: "minimise", objective, rows, upper: Infinity, integer: false });
  if (left.status !== "optimal") throw new Error(`The bound's linear program is ${left.status}.`);
  // A queue is read after the next arrivals.
  return (left.objective + totalBy(steps) - totalBy(0)) / (steps * cells);
}
