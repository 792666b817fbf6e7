// Two-sided matching: Gale and Shapley's deferred acceptance, and swaps for markets with externalities.

export const UNMATCHED = -1;

/** Higher scores are preferred, ties go to the lower index, and -Infinity on either side forbids a pair. */
export interface Preferences {
  proposers: number;
  receivers: number;
  /** How many proposers each receiver may hold. */
  quota: number;
  /** [proposers, receivers] what the proposer thinks of the receiver. */
  proposerScore: ArrayLike<number>;
  /** [proposers, receivers] what the receiver thinks of the proposer. */
  receiverScore: ArrayLike<number>;
}

/** The stable many-to-one matching that proposers like best: each one's receiver, or `UNMATCHED`. */
export function deferredAcceptance(preferences: Preferences): Int32Array {
  const { proposers, receivers, quota, proposerScore, receiverScore } = preferences;
  const receiverOf = new Int32Array(proposers).fill(UNMATCHED);
  if (quota < 1) return receiverOf;
  const held: number[][] = Array.from({ length: receivers }, () => []);
  // A full receiver's least liked proposer only gets better, so whoever is below it need not ask at all.
  const weakest = new Int32Array(receivers).fill(UNMATCHED);
  const prefers = (receiver: number, one: number, other: number): boolean => {
    const score = receiverScore[one * receivers + receiver];
    const otherScore = receiverScore[other * receivers + receiver];
    return score > otherScore || (score === otherScore && one < other);
  };
  for (let next = 0; next < proposers; next++) {
    let proposer = next;
    while (proposer !== UNMATCHED) {
      let choice = UNMATCHED;
      let bestScore = -Infinity;
      for (let receiver = 0; receiver < receivers; receiver++) {
        const pair = proposer * receivers + receiver;
        if (!(proposerScore[pair] > bestScore && receiverScore[pair] > -Infinity)) continue;
        if (weakest[receiver] !== UNMATCHED && !prefers(receiver, proposer, weakest[receiver])) continue;
        choice = receiver;
        bestScore = proposerScore[pair];
      }
      receiverOf[proposer] = choice;
      if (choice === UNMATCHED) break;
      const list = held[choice];
      const rejected = weakest[choice];
      list[rejected === UNMATCHED ? list.length : list.indexOf(rejected)] = proposer;
      if (list.length >= quota) {
        weakest[choice] = list.reduce((least, one) => (prefers(choice, least, one) ? one : least));
      }
      proposer = rejected;
    }
  }
  return receiverOf;
}

/** Players that hold one place each, where what a place is worth depends on where the others are. */
export interface SwapMarket {
  places: number;
  /** [players] each one's place, or `UNMATCHED`. It is changed in place. */
  placeOf: Int32Array;
  /** The players' total utility under a matching. It must not keep the array. */
  utility(placeOf: Int32Array): number;
  /** The places that a player tries on its turn, held or vacant; by default all. `UNMATCHED` is leaving. */
  options?(player: number, placeOf: Int32Array, utility: number): Iterable<number>;
  /** How often the same two places may be exchanged; by default without limit. */
  maxSwapsPerPair?: number;
  /** How many turns each player gets at most; by default, until nobody moves. */
  maxRounds?: number;
}

/** Below this share of the utility, a gain is rounding. */
const LEAST_RELATIVE_GAIN = 1e-9;

/**
 * Players take turns to make their best exchange, with another player or a vacant place, while one raises
 * the total utility. A swap-blocking pair (neither player loses, one gains, the rest lose nothing in sum)
 * raises the total, so unless a limit is met the result has none among the options.
 */
export function swapMatching(market: SwapMarket): { utility: number; swaps: number } {
  const { places, placeOf, maxSwapsPerPair = Infinity, maxRounds = Infinity } = market;
  const players = placeOf.length;
  const everyPlace = market.options ? [] : Array.from({ length: places }, (_, place) => place);
  const swapsOfPair = new Map<number, number>();
  const pairKey = (a: number, b: number): number => (Math.min(a, b) + 1) * (places + 1) + Math.max(a, b) + 1;
  const exchange = (player: number, place: number): void => {
    const holder = place === UNMATCHED ? -1 : placeOf.indexOf(place);
    if (holder >= 0) placeOf[holder] = placeOf[player];
    placeOf[player] = place;
  };
  let utility = market.utility(placeOf);
  let swaps = 0;
  for (let turn = 0, idleTurns = 0; idleTurns < players && turn < maxRounds * players; turn++) {
    const player = turn % players;
    const home = placeOf[player];
    let bestPlace = home;
    let bestUtility = utility + LEAST_RELATIVE_GAIN * Math.abs(utility);
    for (const place of market.options?.(player, placeOf, utility) ?? everyPlace) {
      if (place === home || (swapsOfPair.get(pairKey(home, place)) ?? 0) >= maxSwapsPerPair) continue;
      const holder = place === UNMATCHED ? -1 : placeOf.indexOf(place);
      exchange(player, place);
      const tried = market.utility(placeOf);
      placeOf[player] = home;
      if (holder >= 0) placeOf[holder] = place;
      if (tried > bestUtility) [bestPlace, bestUtility] = [place, tried];
    }
    if (bestPlace === home) {
      idleTurns++;
      continue;
    }
    exchange(player, bestPlace);
    const key = pairKey(home, bestPlace);
    swapsOfPair.set(key, (swapsOfPair.get(key) ?? 0) + 1);
    utility = bestUtility;
    swaps++;
    idleTurns = 0;
  }
  return { utility, swaps };
}
