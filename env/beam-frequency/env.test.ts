import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { make } from "../make.js";
import { drawnSettings } from "./drawn.fixture.js";

const ID = "BeamFrequency-v0";
const sum = (values: Iterable<number>) => [...values].reduce((total, value) => total + value, 0);

/** Plays random actions, and gives each step with the observation before it and the action as applied. */
function play(set: Record<string, unknown>, seed: number) {
  const env = make(ID, { scenario: "paper", set });
  env.actionSpace.seed(seed);
  let { observation } = env.reset({ seed });
  const steps = Array.from({ length: env.scenario.steps }, () => {
    const before = observation;
    const result = env.step(env.actionSpace.sample());
    observation = result.observation;
    return {
      before,
      ...result,
      applied: (env.snapshot().state as any).latest as { beamUser: number[]; powerW: number[] },
    };
  });
  return { env, steps };
}

function forDrawnEpisodes(check: (played: ReturnType<typeof play>) => void) {
  fc.assert(
    fc.property(drawnSettings, fc.nat(), (set, seed) => check(play(set, seed))),
    { seed: 1, numRuns: 25 },
  );
}

test("bits are conserved: arrived = sent + dropped + queued", () => {
  let dropped = 0;
  forDrawnEpisodes(({ steps }) => {
    let queued = 0;
    for (const { info, observation, before } of steps) {
      queued += info.arrivedBits - info.sentBits - info.droppedBits;
      dropped += info.droppedBits;
      expect(info.backlogBits).toBe(queued);
      expect(sum(observation.sentBits) - sum(before.sentBits)).toBe(info.sentBits);
    }
  });
  expect(dropped).toBeGreaterThan(0);
});

test("no applied action breaks a constraint", () => {
  const repaired = new Set<string>();
  forDrawnEpisodes(({ env, steps }) => {
    const { channels, channelsPerBeam, beamsPerSatellite, satellites, users, powerBudgetW, powerCapW } =
      env.facts;
    for (const { before, applied, info } of steps) {
      for (const name in info.violated) repaired.add(name);
      const beams = applied.beamUser.map((user, beam) => ({
        user,
        seat: Math.floor(beam / beamsPerSatellite),
        row: applied.powerW.slice(beam * channels, (beam + 1) * channels),
      }));
      const lit = beams.filter(({ row }) => sum(row) > 0);
      expect(new Set(lit.map(({ user }) => user)).size).toBe(lit.length);
      for (const { user, seat, row } of lit) {
        expect(before.userSatellite[user]).toBe(seat);
        expect(row.filter((watts) => watts > 0).length).toBeLessThanOrEqual(channelsPerBeam);
        expect(Math.max(...row)).toBeLessThanOrEqual(powerCapW);
      }
      for (let seat = 0; seat < satellites; seat++) {
        const own = lit.filter((beam) => beam.seat === seat);
        expect(sum(own.flatMap(({ row }) => row))).toBeLessThan(powerBudgetW * (1 + 1e-8));
        for (const [site, channel] of before.siteChannel.entries()) {
          expect(
            sum(own.map(({ user, row }) => row[channel] * before.epfdSharePerW[site * users + user])),
          ).toBeLessThan(1 + 1e-8);
        }
      }
    }
  });
  expect([...repaired]).toEqual(
    expect.arrayContaining(["attachment", "one-beam-per-user", "channel-cap", "power-budget", "epfd"]),
  );
});

test("latency equals that of a list of packets, with dropped and waiting ones counted", () => {
  const timeToLiveSlots = 6;
  const { env, steps } = play(
    { steps: 40, beams: 3, "users.count": 8, "traffic.loadMbps": 9000, timeToLiveSlots },
    3,
  );
  const { packetBits } = env.facts;
  const latencies: number[] = [];
  for (let user = 0; user < 8; user++) {
    let queue: { slot: number; bits: number }[] = [];
    for (const [slot, { before, observation }] of steps.entries()) {
      while (sum(queue.map(({ bits }) => bits)) < before.queueBits[user])
        queue.push({ slot, bits: packetBits });
      let budget = observation.sentBits[user] - before.sentBits[user];
      for (const packet of queue) {
        const sent = Math.min(budget, packet.bits);
        budget -= sent;
        packet.bits -= sent;
      }
      const leaving = queue.filter(
        (packet) => packet.bits === 0 || slot + 1 - packet.slot === timeToLiveSlots || slot === 39,
      );
      latencies.push(...leaving.map((packet) => slot + 1 - packet.slot));
      queue = queue.filter((packet) => !leaving.includes(packet));
    }
  }
  expect(env.metrics().dropRate).toBeGreaterThan(0);
  expect(env.metrics().latencyMs).toBeCloseTo(sum(latencies) / latencies.length, 12);
  expect(env.metrics().latencyP99Ms).toBe(timeToLiveSlots);
});

test("starving everyone gives the worst of every reward", () => {
  for (const reward of ["latency", "alpha-utility", "backlog"]) {
    const returnOf = (serves: boolean) => {
      const env = make(ID, { reward, set: { steps: 30, timeToLiveSlots: 4, bufferPackets: 2 } });
      env.reset({ seed: 0 });
      env.actionSpace.seed(0);
      return sum(
        Array.from(
          { length: 30 },
          () => env.step(serves ? env.actionSpace.sample() : env.actionSpace.zeros()).reward,
        ),
      );
    };
    expect(returnOf(false)).toBeLessThan(returnOf(true));
  }
});

test("users wait through coverage gaps, and their queues follow them at handover", () => {
  const set = {
    steps: 150,
    slotMs: 20_000,
    "users.count": 6,
    "traffic.loadMbps": 1,
    timeToLiveSlots: 200,
    bufferPackets: 1e6,
  };
  const env = make(ID, { set: { ...set, "area.centre": { latDeg: 30, lonDeg: 10 }, "area.radiusKm": 200 } });
  let { observation } = env.reset({ seed: 0 });
  let [handovers, gaps] = [0, 0];
  for (let step = 0; step < set.steps; step++) {
    const before = observation;
    const result = env.step(env.actionSpace.zeros());
    observation = result.observation;
    handovers += result.info.handovers;
    gaps += Number(observation.userSatellite.includes(-1));
    for (const [user, bits] of before.queueBits.entries())
      expect(observation.queueBits[user]).toBeGreaterThanOrEqual(bits);
  }
  expect(handovers).toBeGreaterThan(0);
  expect(gaps).toBeGreaterThan(0);
});

test("a file's users outside the area are left out and counted, and weights split the load", () => {
  const file = join(mkdtempSync(join(tmpdir(), "users-")), "users.csv");
  writeFileSync(file, "lat,lon,population\n48,10,3\n48.5,11,1\n-30,100,9\n");
  const env = make(ID, { set: { "users.file": file, "area.centre": { latDeg: 48, lonDeg: 10 } } });
  const [first, second] = env.facts.meanPacketsPerSlot;
  expect(env.facts.users).toBe(2);
  expect(first / second).toBeCloseTo(3);
  expect(env.notices.join()).toMatch(/2 of (its )?3/);
});
