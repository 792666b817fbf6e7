import { InputError } from "../../runtime/errors.js";
import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { Random } from "../core/random.js";
import { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { Metrics } from "../core/types.js";
import { distanceKm, norm, vectorAt } from "../physics/geometry.js";
import { fromDb } from "../physics/link.js";
import type { RateModel } from "../physics/rate.js";
import { Sky } from "../physics/sky.js";
import { drawStartMs, loadOrbits, type Orbits } from "../scenario/orbits.js";
import { createAntenna, createRateModel } from "../scenario/physics-fields.js";
import { skyNotices } from "../scenario/sky-notices.js";
import { Constraints, emptyAllocation } from "./constraints.js";
import { drawFrame, type Scene } from "./frame.js";
import { metricsOf } from "./metrics.js";
import { Channel } from "./model/channel.js";
import { drawUsers, type Ground, loadGround, spreadCandidates } from "./model/ground.js";
import { type Period, planPeriod } from "./model/period.js";
import { alphaUtility } from "./reward.js";
import type { DirectionScenario } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import type {
  Allocation,
  DirectionAction,
  DirectionFacts,
  DirectionObservation,
  DirectionOutcome,
} from "./types.js";

/** Satellites × candidates × users: 400 MB of gains. */
const MAX_GAIN_ENTRIES = 50_000_000;

type State = Saved<Allocation & { deliveredMbit: Float64Array }>;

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
  protected override readonly serviceLog: ServiceLog;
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
    this.orbits = loadOrbits(scenario.constellation, scenario.time, scenario.windowHours);
    this.notices.push(...this.orbits.notices, ...this.ground.notices);
    this.notices.push(...skyNotices(this.orbits, this.ground.area, scenario.satellites.minElevationDeg));
    this.facts = factsOf(scenario, this.ground);
    const { users, area } = this.facts;
    this.sky = new Sky(this.orbits.satellites, area, area.radiusKm, scenario.satellites.minElevationDeg);
    this.channel = new Channel(scenario, this.facts);
    this.constraints = new Constraints(scenario, this.facts, this.channel);
    this.rateModel = createRateModel(scenario.rateModel);
    const { efficiency } = this.rateModel;
    this.serviceLog = new ServiceLog({
      nodes: users,
      stepMs: scenario.slotMs,
      efficiency,
      hasOfferedLoad: false,
    });
    this.userLatLonDeg = new Float64Array(2 * users);
    this.deliveredMbit = new Float64Array(users);
    this.latest = emptyAllocation(this.facts);
    this.pending = emptyAllocation(this.facts);
    this.observationSpace = observationSpaceOf(scenario, this.facts);
    this.actionSpace = actionSpaceOf(scenario, this.facts);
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
    this.logService(rateMbps);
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
    const { deliveredMbit, latest } = this;
    const sinr = latest.sinr.map((ratio, link) => (latest.holder[link] === NONE ? 0 : ratio));
    return saveParts({ deliveredMbit, ...latest, sinr });
  }

  protected loadState(state: State): void {
    const { centre, holder } = loadParts({ deliveredMbit: this.deliveredMbit, ...this.latest }, state);
    if (
      !this.actionSpace.fields.centre.contains(centre) ||
      holder.some((at) => at < NONE || at >= this.facts.users)
    )
      throw new Error("its centre or holder is out of range");
    this.enterSlot(this.stepCount);
  }

  protected episodeMetrics(): Metrics {
    return metricsOf(this.scenario, this.deliveredMbit, this.stepCount);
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

  /** `rateMbps` is [users]. A user hears one beam in a slot. */
  private logService(rateMbps: Float64Array): void {
    const { serviceLog, channel } = this;
    const { users, satellites, subchannels } = this.facts;
    const { holder, sinr } = this.latest;
    const { slotMs, spectrum } = this.scenario;
    const seatOfUser = new Int32Array(users);
    for (let link = 0; link < holder.length; link++) {
      if (holder[link] === NONE) continue;
      seatOfUser[holder[link]] = (link * satellites) / holder.length;
      serviceLog.useLink(holder[link], sinr[link], 0, 1);
    }
    for (let user = 0; user < users; user++) {
      if (rateMbps[user] === 0) continue;
      const rangeKm = distanceKm(
        vectorAt(channel.userKm, user),
        vectorAt(channel.satelliteKm, seatOfUser[user]),
      );
      serviceLog.send(user, (rateMbps[user] * slotMs) / 1000, rangeKm);
      // From the rate, which spares a second logarithm for each link.
      serviceLog.sums.bitPerHz[user] += (rateMbps[user] * subchannels) / spectrum.bandwidthMhz;
    }
    for (let user = 0; user < users; user++) {
      let seat = 0;
      while (seat < satellites && channel.visible[seat * users + user] === 0) seat++;
      if (seat < satellites) serviceLog.cover(user);
    }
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
