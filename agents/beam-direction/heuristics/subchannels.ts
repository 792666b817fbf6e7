// Subchannels are matched with users, for one slot: Algorithms 2 and 3 of Yuan, Sun, Peng and Yuan, and our variant.
import { NONE } from "../../../env/core/none.js";
import { deferredAcceptance } from "../../solvers/matching.js";
import type { Slot, SlotPlan } from "../solver/slot.js";

/** The paper's threshold for an interfering pair, over the noise. */
const INTERFERENCE_THRESHOLD = 1;

/** Fills `plan.holder`. The slot must be aimed at the plan's centres. */
export function assignSubchannels(slot: Slot, plan: SlotPlan, method: "paper" | "ours" = "ours"): void {
  plan.holder.fill(NONE);
  slot.members().forEach((members, beam) => {
    matchWithinBeam(slot, plan, beam, members, method === "ours");
  });
  for (let subchannel = 0; subchannel < slot.subchannels; subchannel++)
    negotiate(slot, plan, subchannel, method);
  slot.dropWeakLinks(plan);
}

/**
 * Subchannels propose to the users with the best rates. Without interference a user likes all subchannels
 * alike, so it takes the first or, if it `dodges`, those on which it hears least of the beams matched before.
 */
function matchWithinBeam(slot: Slot, plan: SlotPlan, beam: number, members: number[], dodges: boolean): void {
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
      receiverScore.push(dodges ? -slot.disturbance(plan, user, subchannel) : 0);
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

/**
 * While the subchannel's total utility would rise without some beam that interferes, one gives it up. In the paper
 * that is the poorer of an interfering pair (Definition 5); in ours, the beam whose leaving adds most.
 */
function negotiate(slot: Slot, plan: SlotPlan, subchannel: number, method: "paper" | "ours"): void {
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
    const rises = users.map((_, leaver) => {
      let rise = -utility[leaver];
      for (let at = 0; at < users.length; at++) {
        const relief = heard(leaver, at);
        if (at !== leaver && (method === "paper" || relief >= INTERFERENCE_THRESHOLD))
          rise += utilityAt(at, relief) - utility[at];
      }
      return rise;
    });
    const most = Math.max(0, ...rises);
    if (most === 0) return;
    const disturbs = (from: number, at: number): boolean =>
      heard(from, at) >= INTERFERENCE_THRESHOLD &&
      slot.channel.visible[slot.satelliteOf[slot.beamOf[users[from]]] * slot.users + users[at]] === 1;
    const loser = method === "ours" ? rises.indexOf(most) : poorerOfPair(utility, rises, disturbs);
    if (loser === NONE) return;
    plan.holder[slot.beamOf[users[loser]] * slot.subchannels + subchannel] = NONE;
  }
}

/** Lines 9 and 10 of Algorithm 3, for the interfering pair that the paper leaves open: the first. */
function poorerOfPair(
  utility: number[],
  rises: number[],
  disturbs: (from: number, at: number) => boolean,
): number {
  for (const at of utility.keys()) {
    const from = utility.findIndex(
      (_, other) => other !== at && (rises[at] > 0 || rises[other] > 0) && disturbs(other, at),
    );
    if (from >= 0) return utility[from] < utility[at] ? from : at;
  }
  return NONE;
}
