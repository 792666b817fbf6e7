import { InputError } from "../../runtime/errors.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { Random } from "../core/random.js";
import { Box, Dict } from "../core/spaces.js";
import { jainIndex } from "../core/summaries.js";
import type { Metrics } from "../core/types.js";
import { norm, vectorAt } from "../physics/geometry.js";
import { fromDb } from "../physics/link.js";
import type { RateModel } from "../physics/rate.js";
import { Sky } from "../physics/sky.js";
import { drawStartMs, emptySkyNotices, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { createAntenna, createRateModel } from "../scenario/physics-fields.js";
import { Constraints, emptyAllocation } from "./constraints.js";
import { drawFrame, type Scene } from "./frame.js";
import { Channel } from "./model/channel.js";
import { drawUsers, type Ground, loadGround, spreadCandidates } from "./model/ground.js";
import { type Period, planPeriod } from "./model/period.js";
import { alphaUtility } from "./reward.js";
import type { DirectionScenario } from "./scenarios.js";
import type {
  Allocation,
  DirectionAction,
  DirectionFacts,
  DirectionObservation,
  DirectionOutcome,
} from "./types.js";

/** Satellites × candidates × users: 400 MB of gains. */
const MAX_GAIN_ENTRIES = 50_000_000;

type State = Record<"deliveredMbit" | keyof Allocation, number[]>;

function factsOf(scenario: DirectionScenario, { area, places }: Ground): DirectionFacts {
  const { satellites, spectrum } = scenario;
  const users = places?.length ?? scenario.users.count;
  const entries = satellites.serving * scenario.area.candidates * users;
  if (entries > MAX_GAIN_ENTRIES) {
    throw new InputError(
      `satellites.serving × area.candidates × users is ${entries}, and the limit is ${MAX_GAIN_ENTRIES}. Lower one.`,
    );
  }
  return {
    users,
    satellites: satellites.serving,
    beams: satellites.serving * satellites.beams,
    subchannels: spectrum.subchannels,
    area,
    candidates: spreadCandidates(area, scenario.area.candidates),
    antenna: createAntenna(scenario.satelliteAntenna, spectrum.frequencyGhz * 1e9),
    minSinr: fromDb(scenario.link.minSinrDb),
    mbitPerEfficiency: ((spectrum.bandwidthMhz / spectrum.subchannels) * scenario.slotMs) / 1000,
  };
}

/** Beam direction, subchannels and power, slot by slot, for the users' α-utility. */
export class BeamDirectionEnv extends BaseEnv<
  DirectionObservation,
  DirectionAction,
  DirectionScenario,
  DirectionFacts,
  DirectionOutcome,
  State
> {
  readonly facts: DirectionFacts;
  readonly observationSpace: Dict<DirectionObservation>;
  readonly actionSpace: Dict<DirectionAction>;
  private readonly ground: Ground;
  private readonly orbits: Orbits;
  private readonly sky: Sky;
  private readonly channel: Channel;
  private readonly constraints: Constraints;
  private readonly rateModel: RateModel;
  private readonly userLatLonDeg: Float64Array;
  private readonly deliveredMbit: Float64Array;
  private users: Scene["users"] = [];
  private startMs = 0;
  /** The two periods last asked for, as a frame looks back across a period's start. */
  private periods: Period[] = [];
  /** The latest step's allocation, and the one that `repair` prepares for the next. */
  private latest: Allocation;
  private pending: Allocation;

  constructor(setup: EnvSetup<DirectionScenario, DirectionOutcome>) {
    super(setup);
    const { scenario } = setup;
    this.ground = loadGround(scenario);
    this.orbits = loadOrbits(scenario.constellation, scenario.time);
    this.notices.push(...this.orbits.notices, ...this.ground.notices);
    this.notices.push(...emptySkyNotices(this.orbits, this.ground.area, scenario.satellites.minElevationDeg));
    this.facts = factsOf(scenario, this.ground);
    const { users, satellites, beams, subchannels, area, candidates } = this.facts;
    this.sky = new Sky(this.orbits.satellites, area, area.radiusKm, scenario.satellites.minElevationDeg);
    this.channel = new Channel(scenario, this.facts);
    this.constraints = new Constraints(scenario, this.facts, this.channel);
    this.rateModel = createRateModel(scenario.rateModel);
    this.userLatLonDeg = new Float64Array(2 * users);
    this.deliveredMbit = new Float64Array(users);
    this.latest = emptyAllocation(this.facts);
    this.pending = emptyAllocation(this.facts);
    this.observationSpace = new Dict<DirectionObservation>({
      slot: new Box("int32", [1], 0, scenario.steps),
      userLatLonDeg: new Box("float64", [users, 2], -180, 360),
      deliveredMbit: new Box("float64", [users], 0, Infinity),
      satelliteTrackKm: new Box("float64", [scenario.periodSlots, satellites, 3], -Infinity, Infinity),
      peakSnrPerW: new Box("float64", [satellites, users], 0, Infinity),
      visible: new Box("uint8", [satellites, users], 0, 1),
    });
    this.actionSpace = new Dict<DirectionAction>({
      centre: new Box("int32", [beams], NONE, candidates.length - 1),
      subchannels: new Box("uint8", [users, subchannels], 0, 1),
      powerW: new Box("float64", [beams], 0, scenario.satellites.maxBeamPowerW),
    });
  }

  protected startEpisode(seed: number): void {
    this.startMs = drawStartMs(this.orbits, new Random(seed, "geometry"));
    this.users =
      this.ground.places ??
      drawUsers(this.facts.area, this.scenario.users, new Random(seed, "users")).map((point, user) => ({
        ...point,
        name: `User ${user}`,
      }));
    this.userLatLonDeg.set(this.users.flatMap(({ latDeg, lonDeg }) => [latDeg, lonDeg]));
    this.channel.setUsers(this.userLatLonDeg);
    this.deliveredMbit.fill(0);
    this.latest = emptyAllocation(this.facts);
    this.enterSlot(0);
  }

  protected repair(action: DirectionAction, report: ReportViolation): DirectionAction {
    const { pending } = this;
    const { beams, subchannels } = this.facts;
    this.constraints.repair(action, pending, report);
    const applied = this.actionSpace.zeros();
    applied.centre.set(pending.centre);
    applied.powerW.set(pending.powerW);
    for (let beam = 0; beam < beams; beam++) {
      for (let subchannel = 0; subchannel < subchannels; subchannel++) {
        const user = pending.holder[beam * subchannels + subchannel];
        if (user !== NONE) applied.subchannels[user * subchannels + subchannel] = 1;
      }
    }
    return applied;
  }

  protected advance(applied: DirectionAction): DirectionOutcome {
    [this.latest, this.pending] = [this.pending, this.latest];
    const { alpha, slotMs } = this.scenario;
    const rateMbps = this.latestRatesMbps();
    let [utilityGain, throughputMbps] = [0, 0];
    for (let user = 0; user < rateMbps.length; user++) {
      if (rateMbps[user] === 0) continue;
      const beforeMbit = this.deliveredMbit[user];
      this.deliveredMbit[user] += (rateMbps[user] * slotMs) / 1000;
      utilityGain += alphaUtility(alpha, this.deliveredMbit[user]) - alphaUtility(alpha, beforeMbit);
      throughputMbps += rateMbps[user];
    }
    this.enterSlot(this.stepCount + 1);
    return { utilityGain, throughputMbps, rateMbps, applied };
  }

  protected observe(): DirectionObservation {
    const observation = this.observationSpace.zeros();
    observation.slot[0] = this.stepCount;
    observation.userLatLonDeg.set(this.userLatLonDeg);
    observation.deliveredMbit.set(this.deliveredMbit);
    observation.satelliteTrackKm.set(this.periodAt(this.stepCount).trackKm);
    observation.peakSnrPerW.set(this.channel.peakSnrPerW);
    observation.visible.set(this.channel.visible);
    return observation;
  }

  protected saveState(): State {
    const { centre, powerW, holder, sinr } = this.latest;
    return {
      deliveredMbit: Array.from(this.deliveredMbit),
      centre: Array.from(centre),
      powerW: Array.from(powerW),
      holder: Array.from(holder),
      sinr: Array.from(sinr, (ratio, link) => (holder[link] === NONE ? 0 : ratio)),
    };
  }

  protected loadState(state: State): void {
    const { users, beams, subchannels } = this.facts;
    const { centre, powerW } = this.actionSpace.fields;
    const links = [beams, subchannels];
    this.deliveredMbit.set(
      this.observationSpace.fields.deliveredMbit.parse(state.deliveredMbit, "deliveredMbit"),
    );
    this.latest.centre.set(centre.parse(state.centre, "centre"));
    this.latest.powerW.set(powerW.parse(state.powerW, "powerW"));
    this.latest.holder.set(new Box("int32", links, NONE, users - 1).parse(state.holder, "holder"));
    this.latest.sinr.set(new Box("float64", links, 0, Infinity).parse(state.sinr, "sinr"));
    this.enterSlot(this.stepCount);
  }

  protected episodeMetrics(): Metrics {
    const { deliveredMbit } = this;
    const utilities = deliveredMbit.map((mbit) => alphaUtility(this.scenario.alpha, mbit));
    const elapsedS = (Math.max(1, this.stepCount) * this.scenario.slotMs) / 1000;
    return {
      alphaUtility: utilities.reduce((sum, utility) => sum + utility),
      throughputMbps: deliveredMbit.reduce((sum, mbit) => sum + mbit) / elapsedS,
      servedUsers: deliveredMbit.filter((mbit) => mbit > 0).length,
      jainIndex: jainIndex(deliveredMbit),
      utilityJainIndex: jainIndex(utilities),
      worstUserMbps: deliveredMbit.reduce((least, mbit) => Math.min(least, mbit)) / elapsedS,
    };
  }

  protected episodeFrame(): Frame {
    const slot = Math.max(0, this.stepCount - 1);
    const { serving, trackKm } = this.periodAt(slot);
    return drawFrame(this.scenario, this.facts, {
      step: this.stepCount,
      users: this.users,
      serving: serving.map((index, seat) => {
        const positionKm = vectorAt(
          trackKm,
          (slot % this.scenario.periodSlots) * this.facts.satellites + seat,
        );
        return norm(positionKm) > 0 ? { satellite: this.orbits.satellites[index], positionKm } : undefined;
      }),
      allocation: this.latest,
      rateMbps: this.latestRatesMbps(),
    });
  }

  /** (12) and (13). */
  private latestRatesMbps(): Float64Array {
    const { holder, sinr } = this.latest;
    const subchannelMhz = this.scenario.spectrum.bandwidthMhz / this.facts.subchannels;
    const rateMbps = new Float64Array(this.facts.users);
    for (let link = 0; link < holder.length; link++) {
      if (holder[link] !== NONE)
        rateMbps[holder[link]] += subchannelMhz * this.rateModel.efficiency(sinr[link]);
    }
    return rateMbps;
  }

  private enterSlot(slot: number): void {
    this.channel.setSlot(this.periodAt(slot).trackKm, slot);
  }

  private periodAt(slot: number): Period {
    const { periodSlots, slotMs } = this.scenario;
    const startMs = this.startMs + (slot - (slot % periodSlots)) * slotMs;
    const known = this.periods.find((period) => period.startMs === startMs);
    if (known) return known;
    this.periods = [
      planPeriod(this.sky, this.facts.area, this.scenario, startMs),
      ...this.periods.slice(0, 1),
    ];
    return this.periods[0];
  }
}
