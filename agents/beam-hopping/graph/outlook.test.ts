import { expect, it } from "vitest";
import { makeHopping } from "../../../env/beam-hopping/oracle.fixture.js";
import { distanceKm, vectorAt } from "../../../env/physics/geometry.js";
import { SeatCost } from "../solver/seat-cost.js";
import { fitTrack } from "../solver/track.js";
import { tuningFor } from "../solver/tuning.js";
import { Outlook, WINDOWS_S } from "./outlook.js";

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** Each seat whose satellite all the cells keep for 33 s, with what the environment then shows in each second. */
function* passes(set = {}) {
  const env = makeHopping("wide-beams", { slots: 1, slotMs: 1000, ...set });
  for (const seed of range(8)) {
    const seen = [env.reset({ seed }).observation];
    for (const _ of range(32)) seen.push(env.step(env.actionSpace.zeros()).observation);
    for (const seat of [0, 1]) {
      const stays = seen.every(({ satelliteId }) => satelliteId[seat] === seen[0].satelliteId[seat]);
      if (stays && range(20).every((cell) => seen[0].remainingServiceS[2 * cell + seat] > 33))
        yield { env, seat, seen };
    }
  }
}

it.each([{}, { "area.centre": { latDeg: -48, lonDeg: -70 } }])(
  "a fitted track is within 5 km of where the satellite is 32 s and 220 km later, %j",
  (set) => {
    const errorsKm = [...passes(set)].map(({ env, seat, seen }) =>
      distanceKm(fitTrack(env, seen[0], seat)(32), vectorAt(seen[32].satelliteEcefKm, seat)),
    );
    expect(errorsKm.length).toBeGreaterThan(5);
    expect(Math.max(...errorsKm)).toBeLessThan(5);
  },
);

it("a satellite whose service no pass explains is taken to stand still", () => {
  const [{ env, seat, seen }] = passes();
  seen[0].remainingServiceS.fill(3600);
  expect(fitTrack(env, seen[0], seat)(30)).toEqual(vectorAt(seen[0].satelliteEcefKm, seat));
});

it("the outlook foretells the environment's conflicts, with under a fifth of the error of today's", () => {
  const errors = { outlook: 0, today: 0 };
  for (const { env, seat, seen } of passes()) {
    const outlook = new Outlook(env, new SeatCost(env, tuningFor(env)).distance);
    outlook.foresee(seen[0], seat, 33);
    for (const cell of range(20)) {
      for (const other of range(cell)) {
        const link = 2 * cell + seat;
        const isClear = (timeS: number) => 1 - seen[timeS].conflict[40 * link + 2 * other + seat];
        const truth = WINDOWS_S[1].reduce((sum, timeS) => sum + isClear(timeS), 0) / WINDOWS_S[1].length;
        errors.outlook += Math.abs(outlook.partners[1][20 * link + other] - truth);
        errors.today += Math.abs(isClear(0) - truth);
      }
    }
  }
  expect(errors.outlook).toBeLessThan(errors.today / 5);
});
