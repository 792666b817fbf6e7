// A floor under BeamRevisit's mean queue: the optimum of an agent that knows the future, meets no interference,
// and may split slots and serve a cell from several satellites. That is a flow over time to one sink, for which
// augmenting epoch by epoch sends the most possible by every epoch at once (an earliest-arrival flow, Minieka 1973).
import { emptyAction } from "../../../env/beam-revisit/constraints.js";
import type { RevisitObservation, RevisitView } from "../../../env/beam-revisit/types.js";
import { seatsInView } from "../../../env/cells/seats.js";
import { NONE } from "../../../env/core/none.js";
import type { Env } from "../../../env/core/types.js";

const TINY_MBIT = 1e-7;

class FlowNetwork {
  /** [nodes] */
  private readonly supply: number[] = [];
  private readonly arcsInto: number[][] = [];
  /** [nodes] the latest search that met each; `Infinity` once no supply can reach it. */
  private readonly metBy: number[] = [];
  private readonly arcOut: number[] = [];
  /** [arcs] in pairs: an arc, and its reverse. */
  private readonly tail: number[] = [];
  private readonly room: number[] = [];
  private searches = 0;

  addNode(supply = 0): number {
    this.arcsInto.push([]);
    this.metBy.push(0);
    this.arcOut.push(NONE);
    return this.supply.push(supply) - 1;
  }

  addArc(from: number, to: number, capacity: number): void {
    this.arcsInto[to].push(this.tail.length);
    this.arcsInto[from].push(this.tail.length + 1);
    this.tail.push(from, to);
    this.room.push(capacity, 0);
  }

  /** Moves up to `most` of the supply to a node, and gives how much. Earlier flow is rerouted, never undone. */
  drain(sink: number, most: number): number {
    const { supply, room, tail, arcOut } = this;
    let left = most;
    while (left > TINY_MBIT) {
      const source = this.nearestSupply(sink);
      if (source === NONE) break;
      const path: number[] = [];
      for (let node = source; node !== sink; node = tail[arcOut[node] ^ 1]) path.push(arcOut[node]);
      const amount = path.reduce((least, arc) => Math.min(least, room[arc]), Math.min(left, supply[source]));
      for (const arc of path) {
        room[arc] -= amount;
        room[arc ^ 1] += amount;
      }
      supply[source] -= amount;
      left -= amount;
    }
    return most - left;
  }

  /** Breadth first, against the arcs. What a failed search met is cut off for good, as new arcs only lead onwards. */
  private nearestSupply(sink: number): number {
    const { metBy, tail, room } = this;
    const search = ++this.searches;
    const met = [sink];
    metBy[sink] = search;
    for (const node of met) {
      for (const arc of this.arcsInto[node]) {
        const from = tail[arc];
        if (room[arc] <= TINY_MBIT || metBy[from] >= search) continue;
        metBy[from] = search;
        this.arcOut[from] = arc;
        if (this.supply[from] > TINY_MBIT) return from;
        met.push(from);
      }
    }
    for (const node of met) metBy[node] = Infinity;
    return NONE;
  }
}

export function leastBacklogMbit(env: Env, seed: number): number {
  const { scenario, facts } = env as unknown as RevisitView;
  const { steps, slots, beams, sky } = scenario;
  // With nothing sent, the queues are the arrivals so far.
  const idle = emptyAction(facts.cells.count);
  const network = new FlowNetwork();
  let now = env.reset({ seed }).observation as RevisitObservation;
  let earlierMbit: Float64Array = new Float64Array(facts.cells.count);
  let queues: number[] = [];
  let [sentMbit, queuedMbit] = [0, 0];
  for (let epoch = 0; epoch < steps; epoch++) {
    const beamMbit = slots * now.slotMbit.reduce((most, mbit) => Math.max(most, mbit));
    const seats = Array.from({ length: sky.seats }, () => network.addNode());
    queues = Array.from(now.backlogMbit, (mbit, cell) => {
      const [queue, run] = [network.addNode(mbit - earlierMbit[cell]), network.addNode()];
      if (epoch > 0) network.addArc(queues[cell], queue, Infinity);
      network.addArc(queue, run, beamMbit);
      for (const seat of seatsInView(now, cell)) network.addArc(run, seats[seat], Infinity);
      return queue;
    });
    for (const seat of seats) sentMbit += network.drain(seat, beams * beamMbit);
    earlierMbit = now.backlogMbit;
    now = env.step(idle).observation as RevisitObservation;
    queuedMbit += now.backlogMbit.reduce((sum, mbit) => sum + mbit) - sentMbit;
  }
  return queuedMbit / (steps * facts.cells.count);
}
