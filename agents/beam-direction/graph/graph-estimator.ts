// The utility of directions when the graph, and not Algorithm 2, goes on to assign the subchannels.
import { NONE } from "../../../env/core/none.js";
import { UtilityEstimator } from "../solver/utility-estimator.js";

/** In nats a hertz. Near it, utility rises with need × log SINR, and so with need^this × SINR. */
const TYPICAL_EFFICIENCY = 4;
/** Of the overlap that two beams' subchannels could avoid, the share that they are expected to. */
const DODGED_SHARE = 0.7;

/** A beam serves the users that gain most, and keeps them off their loudest neighbour's subchannels. */
export class GraphEstimator extends UtilityEstimator {
  /** Otherwise empty ground would crowd the shortlist wherever all other estimates are losses. */
  protected override readonly idleEstimate: number = -Infinity;

  override survey(): void {
    super.survey();
    const { slot, rankWeight } = this;
    for (let user = 0; user < slot.users; user++)
      rankWeight[user] = slot.utilityGain(user, slot.maxPerUser * TYPICAL_EFFICIENCY) ** TYPICAL_EFFICIENCY;
  }

  protected override meanEfficiency(user: number, signal: number, powerW: Float64Array): number {
    const { slot, load } = this;
    const { snrPerW } = slot.channel;
    const own = slot.beamOf[user];
    let loudest = NONE;
    let leak = 0;
    for (let beam = 0; beam < slot.beams; beam++) {
      const heard = load[beam] === 0 ? 0 : load[beam] * powerW[beam] * snrPerW[slot.rows[beam] + user];
      if (heard <= leak || beam === own) continue;
      loudest = beam;
      leak = heard;
    }
    if (loudest === NONE || load[loudest] === 1) return super.meanEfficiency(user, signal, powerW);
    const leastOverlap = Math.max(0, load[own] + load[loudest] - 1) / load[own];
    const overlap = load[loudest] - DODGED_SHARE * (load[loudest] - leastOverlap);
    const rest = Math.max(1, this.disturbance[user] - leak);
    const shared = this.efficiency(signal, rest + leak / load[loudest]);
    return overlap * shared + (1 - overlap) * this.efficiency(signal, rest);
  }
}
