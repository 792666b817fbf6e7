// A rule that computes no SINR, and keeps a link while it is usable.
import { Radio } from "../../../env/beam-constellation/model/radio.js";
import type {
  ConstellationAction,
  ConstellationObservation,
  ConstellationView,
} from "../../../env/beam-constellation/types.js";
import { NONE } from "../../../env/core/none.js";
import { Plan } from "../solver/plan.js";

const LEAST_SHARE = 1e-6;

/** Cells in falling demand take the dwell that their SNR calls for, from the emptiest channels of one satellite. */
export class Highest {
  private readonly plan: Plan;
  private readonly radio: Radio;

  constructor(view: ConstellationView) {
    this.plan = new Plan(view);
    this.radio = new Radio(view.scenario);
  }

  act(observation: ConstellationObservation): ConstellationAction {
    const { plan } = this;
    plan.open(observation);
    for (const cell of plan.cellsBy(observation.demandMbps)) {
      const link = this.linkFor(cell);
      const rateMbps = link === NONE ? 0 : this.radio.rateMbps(observation.linkSnr[link]);
      if (rateMbps > 0) this.dwell(cell, link, observation.demandMbps[cell] / rateMbps);
    }
    return plan.toAction();
  }

  /** The one that it holds, or else the highest whose satellite may take it on. */
  private linkFor(cell: number): number {
    const { plan } = this;
    let found = NONE;
    for (let link = cell * plan.links; link < (cell + 1) * plan.links && plan.seatOf[link] !== NONE; link++) {
      if (plan.isHeld[link]) return link;
      if (found === NONE && plan.mayUse(link) && plan.seatShare[plan.seatOf[link]] > 0) found = link;
    }
    return found;
  }

  private dwell(cell: number, link: number, beams: number): void {
    const { plan } = this;
    const firstPool = plan.seatOf[link] * plan.channels;
    const usedOn = (channel: number): number =>
      plan.payload.poolBeams[channel] > 0 ? plan.beamsUsed[firstPool + channel] : Number.MAX_VALUE;
    let wanted = beams;
    for (const channel of [...new Array(plan.channels).keys()].sort((a, b) => usedOn(a) - usedOn(b))) {
      const share = Math.min(1, wanted, plan.roomFor(firstPool + channel, link));
      if (share < LEAST_SHARE) return;
      plan.set(cell * plan.channels + channel, link, share);
      wanted -= share;
    }
  }
}
