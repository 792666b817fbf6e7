import { neighboursOf } from "../../../env/beam-constellation/model/ground.js";
import { Radio } from "../../../env/beam-constellation/model/radio.js";
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { NONE } from "../../../env/core/none.js";
import { Plan } from "./plan.js";

const LEAST_SHARE = 1e-6;

/**
 * CosmoSim's rule (Bhosale and others, IMC 2025): cells in falling demand take whole beams from the least loaded
 * satellite, and neighbouring cells never share a satellite's channel. In -v1 a satellite's load is relative to the
 * served ground's part of it, and the last of that part may be less than a whole beam.
 */
export class LeastLoaded {
  private readonly plan: Plan;
  private readonly radio: Radio;
  private readonly neighbours: number[][];
  /** [seats] */
  private beamsTaken = new Float64Array(0);

  constructor(view: ConstellationView) {
    this.plan = new Plan(view);
    this.radio = new Radio(view.scenario);
    this.neighbours = neighboursOf(view.facts.places);
  }

  act(observation: ConstellationObservation): ConstellationAction {
    const { plan } = this;
    const { heldLink, demandMbps } = observation;
    plan.open(observation);
    this.beamsTaken = new Float64Array(plan.seats);
    const unmetMbps = demandMbps.slice();
    const order = plan.cellsBy(demandMbps);
    for (const cell of order) {
      for (let grant = cell * plan.channels; grant < (cell + 1) * plan.channels; grant++) {
        if (heldLink[grant] !== NONE && unmetMbps[cell] > 0)
          unmetMbps[cell] -= this.take(grant, cell * plan.links + heldLink[grant]);
      }
    }
    for (const cell of order) while (unmetMbps[cell] > 0) unmetMbps[cell] -= this.takeLeastLoaded(cell);
    return plan.toAction();
  }

  /** Gives the beam's rate by its SNR. */
  private take(grant: number, link: number): number {
    const { plan } = this;
    const seat = plan.seatOf[link];
    const share = Math.min(1, plan.roomFor(seat * plan.channels + (grant % plan.channels), link));
    if (share < LEAST_SHARE) return 0;
    plan.set(grant, link, share);
    this.beamsTaken[seat] += share / plan.seatShare[seat];
    return share * this.radio.rateMbps(plan.observation.linkSnr[link]);
  }

  /** Gives Infinity if there is no beam to take, which ends the cell's turn. */
  private takeLeastLoaded(cell: number): number {
    const { plan, beamsTaken } = this;
    let [bestLink, bestGrant] = [NONE, NONE];
    for (let link = cell * plan.links; link < (cell + 1) * plan.links && plan.seatOf[link] !== NONE; link++) {
      if (bestLink !== NONE && beamsTaken[plan.seatOf[link]] >= beamsTaken[plan.seatOf[bestLink]]) continue;
      if (!plan.mayUse(link) || plan.budgetFor(link) < LEAST_SHARE) continue;
      const grant = this.freeGrant(cell, link);
      if (grant !== NONE) [bestLink, bestGrant] = [link, grant];
    }
    return bestLink === NONE ? Infinity : this.take(bestGrant, bestLink);
  }

  /** On the seat's emptiest channel that has a beam free, and that neither the cell nor a neighbour has. */
  private freeGrant(cell: number, ownLink: number): number {
    const { plan } = this;
    const { channels } = plan;
    const seat = plan.seatOf[ownLink];
    let [best, fewest] = [NONE, Infinity];
    for (let channel = 0; channel < channels; channel++) {
      const used = plan.beamsUsed[seat * channels + channel];
      if (used >= fewest || plan.linkOf[cell * channels + channel] !== NONE) continue;
      if (plan.roomIn(seat * channels + channel) < LEAST_SHARE) continue;
      const isShared = this.neighbours[cell].some((other) => {
        const link = plan.linkOf[other * channels + channel];
        return link !== NONE && plan.seatOf[link] === seat;
      });
      if (!isShared) [best, fewest] = [cell * channels + channel, used];
    }
    return best;
  }
}
