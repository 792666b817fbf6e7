// Algorithms 2 and 3 of Yuan, Sun, Peng and Yuan, for one slot: subchannels are matched with users.
import { NONE } from "../../../env/core/none.js";
import { deferredAcceptance } from "../../solvers/matching.js";
import type { Slot, SlotPlan } from "../model/slot.js";

/** The paper's threshold for an interfering pair, over the noise. */
const INTERFERENCE_THRESHOLD = 1;

/** Fills `plan.holder`. The slot must be aimed at the plan's centres. */
export function assignSubchannels(slot: Slot, plan: SlotPlan): void {
  plan.holder.fill(NONE);
  slot.members().forEach((members, beam) => {
    matchWithinBeam(slot, plan, beam, members);
  });
  for (let subchannel = 0; subchannel < slot.subchannels; subchannel++) negotiate(slot, plan, subchannel);
  slot.dropWeakLinks(plan);
}

/**
 * Subchannels propose to the users with the best rates. Without interference a user likes all subchannels
 * alike, so it breaks the tie towards those on which it hears least of the beams matched before.
 */
function matchWithinBeam(slot: Slot, plan: SlotPlan, beam: number, members: number[]): void {
  const { subchannels, maxPerUser, ownSnrPerW } = slot;
  const users = members
    .filter((user) => slot.efficiency(slot.heard(plan, beam, user)) > 0)
    .sort((a, b) => ownSnrPerW[b] - ownSnrPerW[a])
    .slice(0, Math.ceil(subchannels / maxPerUser));
  const receivers = users.length;
  const proposerScore: number[] = [];
  const receiverScore: number[] = [];
  for (let subchannel = 0; subchannel < subchannels; subchannel++) {
    for (const user of users) {
      proposerScore.push(ownSnrPerW[user]);
      receiverScore.push(-slot.disturbance(plan, user, subchannel));
    }
  }
  const match = deferredAcceptance({
    proposers: subchannels,
    receivers,
    quota: maxPerUser,
    proposerScore,
    receiverScore,
  });
  match.forEach((receiver, subchannel) => {
    plan.holder[beam * subchannels + subchannel] = users[receiver] ?? NONE;
  });
}

/** While two beams interfere and the subchannel's total utility would rise without one, the poorer gives it up. */
function negotiate(slot: Slot, plan: SlotPlan, subchannel: number): void {
  for (;;) {
    const users: number[] = [];
    for (let link = subchannel; link < plan.holder.length; link += slot.subchannels) {
      if (plan.holder[link] !== NONE) users.push(plan.holder[link]);
    }
    const heard = (from: number, at: number): number => slot.heard(plan, slot.beamOf[users[from]], users[at]);
    const disturbance = users.map((user) => slot.disturbance(plan, user, subchannel));
    const utilityAt = (at: number, relief: number): number =>
      slot.utility(slot.efficiency(heard(at, at) / Math.max(1, disturbance[at] - relief)));
    const utility = users.map((_, at) => utilityAt(at, 0));
    let [loser, bestRise] = [NONE, 0];
    for (let leaver = 0; leaver < users.length; leaver++) {
      let rise = -utility[leaver];
      for (let at = 0; at < users.length; at++) {
        const relief = heard(leaver, at);
        if (at !== leaver && relief >= INTERFERENCE_THRESHOLD) rise += utilityAt(at, relief) - utility[at];
      }
      if (rise > bestRise) [loser, bestRise] = [leaver, rise];
    }
    if (loser === NONE) return;
    plan.holder[slot.beamOf[users[loser]] * slot.subchannels + subchannel] = NONE;
  }
}
