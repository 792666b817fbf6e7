// Hill climbing on the slot's value (slot.ts) over users and edges, with power solved for each move.
import { NONE } from "../../../env/core/none.js";
import { Random } from "../../../env/core/random.js";
import type { Allocation } from "./allocation.js";
import { Incumbent } from "./incumbent.js";
import { PowerControl } from "./power.js";

// Tuned on validation seeds. Half as many moves again gain under 1%.
const MOVES = 80;
/** As a share of a typical beam's value. */
const NEGLIGIBLE_GAIN = 0.02;
const FIRST_SWEEPS = 12;
const SWEEPS_PER_MOVE = 4;
const REPLACEMENT_DRAWS = 6;
/** A draw below each bound makes that move; one above them all reopens the channels. */
const MOVE_BOUNDS = { replace: 0.5, replaceRival: 0.85, claim: 0.95 };

export class LocalSearch {
  constructor(
    private readonly allocation: Allocation,
    private readonly power = new PowerControl(allocation),
    private readonly best = new Incumbent(power),
  ) {}

  /** Leaves the best that it found in the allocation. */
  run(): void {
    const { allocation, power, best } = this;
    const { slot } = allocation;
    slot.favourCrowds();
    allocation.assignInOrder(slot.candidates);
    for (const beam of allocation.activeBeams()) allocation.connect(beam);
    power.start();
    best.take(power.settle(FIRST_SWEEPS));
    this.improve(MOVES);
  }

  /** For each backlogged beam, tries raising its target by one packet. No move gains more for its time. */
  raiseGoals(): void {
    const { allocation, power, best } = this;
    for (const beam of allocation.activeBeams()) {
      if (!power.leavesBacklog(beam)) continue;
      for (const each of [beam, ...allocation.rivalsOf(beam)]) allocation.connect(each);
      power.aimHigher(beam);
      best.consider(power.settle(1));
    }
  }

  /** Goes on from the incumbent. */
  improve(moves: number, sweeps = SWEEPS_PER_MOVE): void {
    const { power, best } = this;
    const { slot } = this.allocation;
    const random = new Random(slot.observation.slot[0], "local-search");
    const enough = slot.ceiling() - NEGLIGIBLE_GAIN * slot.typicalValue;
    for (let move = 0; move < moves && best.value < enough; move++) {
      this.move(random);
      best.consider(power.settle(sweeps));
    }
  }

  /** Changes something near a beam that leaves data behind, and half the time sets it on one more packet. */
  private move(random: Random): void {
    const { allocation, power } = this;
    const { beamUser } = allocation;
    const beams = [...beamUser.keys()];
    const backlogged = beams.filter((beam) => power.leavesBacklog(beam));
    const beam = random.pick(backlogged.length > 0 ? backlogged : beams);
    const rivals = allocation.rivalsOf(beam);
    const draw = random.next();
    if (beamUser[beam] === NONE || backlogged.length === 0 || draw < MOVE_BOUNDS.replace)
      this.replaceUser(beam, random);
    else if (draw < MOVE_BOUNDS.replaceRival)
      this.replaceUser(rivals.length > 0 ? random.pick(rivals) : random.pick(beams), random);
    else if (draw < MOVE_BOUNDS.claim) this.claimChannel(beam, rivals, random);
    else for (const each of [beam, ...rivals]) allocation.connect(each);
    if (beamUser[beam] !== NONE && random.next() < 0.5) power.aimHigher(beam);
  }

  /** By the best of a few drawn users, judged by what they would get at the present prices; or by nobody. */
  private replaceUser(beam: number, random: Random): void {
    const { allocation, power } = this;
    const { beamUser, slot } = allocation;
    const seat = Math.floor(beam / slot.facts.beamsPerSatellite);
    const others = slot.candidates.filter(
      (user) => slot.observation.userSatellite[user] === seat && !beamUser.includes(user),
    );
    power.reassign(beam, NONE);
    let [best, bestGain] = [NONE, 0];
    for (let draw = 0; draw < Math.min(others.length, REPLACEMENT_DRAWS); draw++) {
      const user = others[Math.floor(random.next() ** 2 * others.length)];
      const { gain } = power.quote(user);
      if (gain > bestGain) [best, bestGain] = [user, gain];
    }
    power.reassign(beam, best);
  }

  /** Takes one channel from the beam's rivals, and leaves them another. */
  private claimChannel(beam: number, rivals: number[], random: Random): void {
    const { beams, channels, edges, powerW } = this.allocation;
    const [claimed, ceded] = [random.integer(channels) * beams, random.integer(channels) * beams];
    for (const rival of rivals) {
      edges[ceded + rival] = 1;
      edges[claimed + rival] = powerW[claimed + rival] = this.power.duals.sensitivity[claimed + rival] = 0;
    }
    edges[claimed + beam] = 1;
  }
}
