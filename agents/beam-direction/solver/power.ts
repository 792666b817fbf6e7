// Algorithm 4 of Yuan, Sun, Peng and Yuan, for one slot.
import { NONE } from "../../../env/core/none.js";
import { allocatePower } from "../../solvers/sca.js";
import type { Slot, SlotPlan } from "./slot.js";

const TOLERANCE = 1e-4;

/**
 * Sets `plan.powerW`, never lowering the objective, and frees any link that falls under the SINR floor.
 * A beam without users gets no power. The slot must be aimed at the plan's centres.
 */
export function optimisePower(slot: Slot, plan: SlotPlan): void {
  const { beams, subchannels, satelliteOf, env } = slot;
  const { maxBeamPowerW, maxPowerW } = env.scenario.satellites;
  const groupOf: number[] = [];
  const transmitterOf: number[] = [];
  const gain = new Float64Array(plan.holder.filter((user) => user !== NONE).length * beams);
  const users: number[] = [];
  for (let link = 0; link < plan.holder.length; link++) {
    const user = plan.holder[link];
    if (user === NONE) continue;
    for (let beam = 0, other = link % subchannels; beam < beams; beam++, other += subchannels) {
      if (plan.holder[other] !== NONE)
        gain[groupOf.length * beams + beam] = slot.channel.snrPerW[slot.rows[beam] + user];
    }
    if (!users.includes(user)) users.push(user);
    groupOf.push(users.indexOf(user));
    transmitterOf.push(slot.beamOf[user]);
  }
  plan.powerW = allocatePower(
    {
      gain,
      noise: new Float64Array(groupOf.length).fill(1),
      transmitterOf,
      groupOf,
      maxPower: plan.powerW.map((_, beam) => (transmitterOf.includes(beam) ? maxBeamPowerW : 0)),
      budgets: Array.from({ length: env.facts.satellites }, (_, satellite) => ({
        weights: Float64Array.from(satelliteOf, (own) => (own === satellite ? 1 : 0)),
        limit: maxPowerW,
      })),
      utility: {
        value: (group, rate) => slot.utilityGain(users[group], rate),
        slope: (group, rate) => slot.utilitySlope(users[group], rate),
      },
      efficiency: (sinr) => slot.efficiency(sinr),
    },
    { start: plan.powerW, tolerance: TOLERANCE },
  ).power;
  slot.dropWeakLinks(plan);
}
