import { describe, expect, test } from "vitest";
import { Random } from "../../env/core/random.js";
import { deferredAcceptance, type Preferences, swapMatching, UNMATCHED } from "./matching.js";

function drawPreferences(random: Random): Preferences {
  const [proposers, receivers] = [1 + random.integer(5), 1 + random.integer(3)];
  const scores = () =>
    Array.from({ length: proposers * receivers }, () => (random.next() < 0.15 ? -Infinity : random.next()));
  return { proposers, receivers, quota: random.integer(3), proposerScore: scores(), receiverScore: scores() };
}

function liking({ proposerScore, receivers }: Preferences, proposer: number, receiver: number) {
  return receiver === UNMATCHED ? -1 : proposerScore[proposer * receivers + receiver];
}

function isStable(market: Preferences, match: number[]): boolean {
  const rank = (proposer: number, receiver: number) =>
    market.receiverScore[proposer * market.receivers + receiver];
  for (let receiver = 0; receiver < market.receivers; receiver++) {
    const held = match.flatMap((mine, proposer) => (mine === receiver ? [proposer] : []));
    if (held.length > market.quota) return false;
    if (held.some((one) => rank(one, receiver) + liking(market, one, receiver) === -Infinity)) return false;
    const bar = held.length < market.quota ? -1 : Math.min(...held.map((one) => rank(one, receiver)));
    const blocks = (mine: number, one: number) =>
      liking(market, one, receiver) > liking(market, one, mine) && rank(one, receiver) > bar;
    if (match.some(blocks)) return false;
  }
  return true;
}

describe("deferredAcceptance", () => {
  test("gives the proposers' best among all stable matchings, found by brute force", () => {
    const random = new Random(1, "test");
    for (let round = 0; round < 200; round++) {
      const market = drawPreferences(random);
      const found = [...deferredAcceptance(market)];
      expect(isStable(market, found)).toBe(true);
      const base = market.receivers + 1;
      for (let code = 0; code < base ** market.proposers; code++) {
        const match = found.map((_, proposer) => (Math.floor(code / base ** proposer) % base) - 1);
        if (!isStable(market, match)) continue;
        expect(match.every((mine, one) => liking(market, one, mine) <= liking(market, one, found[one]))).toBe(
          true,
        );
      }
    }
  });

  test("breaks ties towards the lower index", () => {
    const flat = new Float64Array(10);
    const match = deferredAcceptance({
      proposers: 5,
      receivers: 2,
      quota: 2,
      proposerScore: flat,
      receiverScore: flat,
    });
    expect([...match]).toEqual([0, 0, 1, 1, UNMATCHED]);
  });
});

describe("swapMatching", () => {
  const [players, places] = [4, 7];
  function crowdedMarket(seed: number) {
    const random = new Random(seed, "test");
    const worth = Array.from({ length: players * places }, () => random.next());
    const utility = (placeOf: Int32Array) =>
      placeOf.reduce((sum, place, player) => {
        const neighbours = placeOf.filter((other) => Math.abs(other - place) === 1).length;
        return sum + worth[player * places + place] / (1 + neighbours);
      }, 0);
    return { places, placeOf: Int32Array.of(0, 1, 2, 3), utility };
  }

  test("leaves no exchange that raises the total", () => {
    for (let seed = 0; seed < 50; seed++) {
      const market = crowdedMarket(seed);
      const { utility } = swapMatching(market);
      expect(utility).toBe(market.utility(market.placeOf));
      expect(new Set(market.placeOf).size).toBe(players);
      for (let a = 0; a < places; a++) {
        for (let b = 0; b < a; b++) {
          const swapped = market.placeOf.map((place) => (place === a ? b : place === b ? a : place));
          expect(market.utility(swapped)).toBeLessThanOrEqual(utility + 1e-8);
        }
      }
    }
  });

  test("keeps to its limits and options", () => {
    expect(swapMatching(crowdedMarket(0)).swaps).toBeGreaterThan(0);
    expect(swapMatching({ ...crowdedMarket(0), maxSwapsPerPair: 0 }).swaps).toBe(0);
    expect(swapMatching({ ...crowdedMarket(0), maxRounds: 0 }).swaps).toBe(0);
    const placeOf = Int32Array.of(0, 1);
    swapMatching({ places, placeOf, utility: (held) => -held[1], options: () => [UNMATCHED] });
    expect([...placeOf]).toEqual([0, UNMATCHED]);
  });
});
