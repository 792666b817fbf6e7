// What no agent can better in BeamFrequency: the result with unlimited rates, and with the arrivals known ahead.
import { utilityOfBits, utilityOfRates } from "../../../env/beam-frequency/reward.js";
import type { BeamFrequencyView } from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { make } from "../../../env/make.js";

const SUBGRADIENT_STEPS = 120;
/** In packet-slots. Capping a cost keeps the bound valid, and gaps this dear are never the best. */
const MOST_GAP_COST = 32;

const sumOf = (values: Int32Array): number => values.reduce((sum, value) => sum + value, 0);

/** [users][slots] packets. No action changes them, so they are read from queues that nothing leaves. */
function arrivalsOf({ scenario, facts }: BeamFrequencyView, seed: number): Int32Array[] {
  const lossless = { ...scenario, bufferPackets: 1e9, timeToLiveSlots: scenario.steps + 1 };
  const env = make("BeamFrequency-v0", { scenario: lossless });
  const idle = env.actionSpace.zeros();
  idle.beamUser.fill(NONE);
  const arrivals = Array.from({ length: facts.users }, () => new Int32Array(scenario.steps));
  let before: Int32Array = new Int32Array(facts.users);
  for (let slot = 0; slot < scenario.steps; slot++) {
    const { queuePackets } = (slot === 0 ? env.reset({ seed }) : env.step(idle)).observation;
    for (const [user, row] of arrivals.entries()) row[slot] = queuePackets[user] - before[user];
    before = queuePackets;
  }
  return arrivals;
}

/**
 * One user's least waiting plus prices paid, by dynamic programming over the slots of service, each of which empties
 * the queue (Wagner and Whitin). The waiting between two services counts up to `gapCap`. Adds the services to `used`.
 */
function cheapestServices(
  arrivals: Int32Array,
  prices: Float64Array,
  gapCap: number,
  used: Int32Array,
): number {
  // Index t + 1 is a service in slot t, and 0 the start.
  const cost = new Float64Array(arrivals.length + 1);
  const previous = new Int32Array(cost.length);
  const cheapestUpTo = new Int32Array(cost.length);
  for (let end = 1; end < cost.length; end++) {
    let from = cheapestUpTo[end - 1];
    let least = cost[from] + gapCap;
    for (let start = end - 1, waiting = 0; start >= 0 && waiting < gapCap; start--) {
      if (cost[start] + waiting < least) {
        least = cost[start] + waiting;
        from = start;
      }
      if (start > 0) waiting += arrivals[start - 1] * (end - start);
    }
    cost[end] = least + prices[end - 1];
    previous[end] = from;
    cheapestUpTo[end] = cost[end] < cost[cheapestUpTo[end - 1]] ? end : cheapestUpTo[end - 1];
  }
  for (let end = previous[arrivals.length]; end > 0; end = previous[end]) used[end - 1]++;
  return cost[arrivals.length];
}

/**
 * A lower bound on the packets left waiting, summed over all slots but the last, if `beams` queues are emptied in
 * each: max over λ ≥ 0 of Σ_u min(waiting_u + Σ_t λ_t · served_ut) − beams · Σ_t λ_t. Any λ gives a valid one.
 */
export function leastWaitingSlots(arrivals: readonly Int32Array[], beams: number, gapCap: number): number {
  const prices = new Float64Array(arrivals[0].length);
  let bound = 0;
  for (let step = 0; step < SUBGRADIENT_STEPS; step++) {
    const used = new Int32Array(prices.length);
    let value = -beams * prices.reduce((sum, price) => sum + price);
    for (const row of arrivals) value += cheapestServices(row, prices, gapCap, used);
    bound = Math.max(bound, value);
    const stepSize = 1.5 / (beams * (1 + step / 6));
    for (let slot = 0; slot < prices.length - 1; slot++)
      prices[slot] = Math.max(0, prices[slot] + stepSize * (used[slot] - beams));
  }
  return bound;
}

/** Between two services, a packet that expires or is refused implies at least this cap's waiting. */
function waitingBound({ scenario, facts }: BeamFrequencyView, arrivals: Int32Array[]): number {
  const gapCap = Math.min(MOST_GAP_COST, scenario.timeToLiveSlots - 1, scenario.bufferPackets - 1);
  return leastWaitingSlots(arrivals, facts.beams, gapCap);
}

export function latencyBoundMs(env: BeamFrequencyView, seed: number): number {
  const arrivals = arrivalsOf(env, seed);
  const packets = arrivals.reduce((sum, row) => sum + sumOf(row), 0);
  return packets === 0 ? 0 : env.facts.slotMs * (1 + waitingBound(env, arrivals) / packets);
}

export function backlogBoundMbit(env: BeamFrequencyView, seed: number): number {
  return (waitingBound(env, arrivalsOf(env, seed)) * env.facts.packetBits) / 1e6 / env.scenario.steps;
}

/** The utility of delivering all that arrives. */
export function utilityBound(env: BeamFrequencyView, seed: number): number {
  const { alpha, steps, slotMs } = env.scenario;
  const utilities = arrivalsOf(env, seed).map((row) =>
    utilityOfBits(sumOf(row) * env.facts.packetBits, alpha),
  );
  const bitUtility = utilities.reduce((sum, utility) => sum + utility);
  return utilityOfRates(bitUtility, env.facts.users, steps * slotMs, alpha);
}
