import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { Distributions, Metrics } from "../core/types.js";
import { BeamRates } from "../physics/multibeam.js";
import { windowNotice } from "../scenario/sky-notices.js";
import { PacketQueues } from "../traffic/packet-queues.js";
import { epfdShare, Repairer, type SlotLimits } from "./constraints.js";
import { buildFrame } from "./frame.js";
import { MetricTotals } from "./metrics.js";
import { KnownCoupling } from "./model/known-coupling.js";
import { Links } from "./model/links.js";
import { loadSetting, type Setting } from "./model/setting.js";
import { drawWorld, type World } from "./model/world.js";
import type { BeamFrequencyScenario } from "./scenarios.js";
import { actionSpaceOf, observationSpaceOf } from "./spaces.js";
import type {
  BeamFrequencyAction,
  BeamFrequencyFacts,
  BeamFrequencyObservation,
  BeamFrequencyOutcome,
} from "./types.js";

/** The released snapshots call the totals `ledger`. `latest` is what the latest frame shows. */
interface StateParts {
  links: Links;
  queues: PacketQueues;
  ledger: MetricTotals;
  arrivals: Setting["arrivals"];
  arrivedPackets: Int32Array;
  refusedPackets: number;
  latest: BeamFrequencyAction & Pick<BeamRates, "sinr" | "rateBps"> & { sentBits: Float64Array };
}

/** Users, channels and power for the spot beams of moving satellites, one slot a step. */
export class BeamFrequencyEnv extends BaseEnv<
  BeamFrequencyObservation,
  BeamFrequencyAction,
  BeamFrequencyScenario,
  BeamFrequencyFacts,
  BeamFrequencyOutcome,
  Saved<StateParts>
> {
  readonly facts: BeamFrequencyFacts;
  readonly observationSpace: Dict<BeamFrequencyObservation>;
  readonly actionSpace: Dict<BeamFrequencyAction>;
  protected override readonly serviceLog: ServiceLog;
  private readonly setting: Setting;
  private readonly links: Links;
  private readonly queues: PacketQueues;
  private readonly rates: BeamRates;
  private readonly repairer: Repairer;
  private readonly limits: SlotLimits;
  private readonly latestAction: BeamFrequencyAction;
  /** [beams] */
  private readonly latestSentBits: Float64Array;
  /** [users, 3] */
  private readonly userEcefKm: Float64Array;
  /** [users] the coming slot's arrivals, which are in the queues already but not yet in the totals. */
  private readonly arrivedPackets: Int32Array;
  /** Of all users in one slot; 1 if there is no traffic. */
  private readonly meanPackets: number;
  private knownCoupling: KnownCoupling | undefined;
  private refusedPackets = 0;
  private world!: World;
  private totals!: MetricTotals;

  constructor(setup: EnvSetup<BeamFrequencyScenario, BeamFrequencyOutcome>) {
    super(setup);
    const { bufferPackets, timeToLiveSlots } = setup.scenario;
    this.setting = loadSetting(setup.scenario);
    const { facts } = this.setting;
    this.facts = facts;
    this.notices.push(...this.setting.notices);
    this.observationSpace = observationSpaceOf(this.setting);
    this.actionSpace = actionSpaceOf(facts);
    this.links = new Links(this.setting);
    const { packetBits } = facts;
    this.queues = new PacketQueues(facts.users, { packetBits, bufferPackets, timeToLiveSlots });
    this.rates = new BeamRates(facts.radio, facts.beams);
    this.repairer = new Repairer(facts);
    const { userSeat, epfdSharePerW } = this.links;
    this.limits = { userSeat, epfdSharePerW, siteChannel: new Int32Array(facts.sites) };
    this.latestAction = this.actionSpace.zeros();
    this.latestSentBits = new Float64Array(facts.beams);
    const { efficiency } = facts.radio.rateModel;
    this.serviceLog = new ServiceLog({
      nodes: facts.users,
      stepMs: facts.slotMs,
      efficiency,
      hasOfferedLoad: true,
    });
    this.userEcefKm = new Float64Array(3 * facts.users);
    this.arrivedPackets = new Int32Array(facts.users);
    this.meanPackets = facts.meanPacketsPerSlot.reduce((sum, mean) => sum + mean, 0) || 1;
    const { area, orbits } = this.setting;
    if (area && orbits.isWindow) this.notices.push(windowNotice(orbits, area, this.scenario.minElevationDeg));
    else if (area) this.noticeGaps();
  }

  coupling(): Float64Array {
    this.knownCoupling ??= new KnownCoupling(this.facts);
    return this.knownCoupling.of(this.observation());
  }

  protected startEpisode(seed: number): void {
    this.world = drawWorld(this.setting, seed, this.world);
    this.userEcefKm.set(this.world.users.flatMap(({ positionKm }) => positionKm));
    this.limits.siteChannel.set(this.world.sites.map(({ channel }) => channel));
    this.links.start(this.world, seed);
    this.queues.clear();
    this.totals = new MetricTotals(this.setting);
    this.latestAction.beamUser.fill(NONE);
    this.latestSentBits.fill(0);
    for (const values of [this.latestAction.powerW, this.rates.sinr, this.rates.rateBps]) values.fill(0);
    this.setting.arrivals.reset(seed);
    this.admitArrivals(0);
  }

  protected repair(action: BeamFrequencyAction, report: ReportViolation): BeamFrequencyAction {
    return this.repairer.repair(action, this.limits, report);
  }

  protected advance(action: BeamFrequencyAction): BeamFrequencyOutcome {
    const { queues, totals, refusedPackets, stepCount: slot } = this;
    const { packetBits, slotMs } = this.facts;
    const arrivedPackets = totals.addArrivals(this.arrivedPackets);
    queues.countRefused(refusedPackets);
    this.logArrivals();
    const sentBits = this.transmit(action);
    const dropped = { packets: 0, bits: refusedPackets * packetBits };
    queues.expire(slot, dropped);

    const { backlogMbit } = this.serviceLog.sums;
    let backlogBits = 0;
    let waitingPackets = 0;
    for (let user = 0; user < queues.bits.length; user++) {
      backlogBits += queues.bits[user];
      waitingPackets += queues.packets[user];
      backlogMbit[user] += queues.bits[user] * 1e-6;
    }
    // A packet costs one slot on arrival and one for each slot that it outlasts; a refused one, its time to live.
    const costSlots = arrivedPackets + waitingPackets + refusedPackets * (this.scenario.timeToLiveSlots - 1);
    const outcome = {
      arrivedBits: arrivedPackets * packetBits,
      sentBits,
      droppedBits: dropped.bits,
      backlogBits,
      latencyCostMs: costSlots * (slotMs / this.meanPackets),
      alphaUtility: totals.alphaUtility(slot + 1),
      handovers: this.links.advanceTo(slot + 1),
      droppedShare: dropped.bits / (this.meanPackets * packetBits),
    };
    totals.addSlot(outcome);
    this.admitArrivals(slot + 1);
    return outcome;
  }

  protected observe(): BeamFrequencyObservation {
    const { queues, links, stepCount } = this;
    const observation = this.observationSpace.zeros();
    observation.slot[0] = stepCount;
    observation.queueBits.set(queues.bits);
    observation.queuePackets.set(queues.packets);
    for (let user = 0; user < queues.packets.length; user++) {
      if (queues.packets[user] === 0) continue;
      observation.headWaitMs[user] = (stepCount - queues.oldestSlot[user]) * this.facts.slotMs;
    }
    observation.sentBits.set(this.totals.sums.sentBits);
    observation.userSatellite.set(links.userSeat);
    observation.userEcefKm.set(this.userEcefKm);
    observation.satelliteEcefKm.set(links.satelliteEcefKm);
    observation.sinrPerW.set(links.sinrPerW);
    observation.epfdSharePerW.set(links.epfdSharePerW);
    observation.siteChannel.set(this.limits.siteChannel);
    return observation;
  }

  protected saveState(): Saved<StateParts> {
    return saveParts(this.parts());
  }

  protected loadState(state: Saved<StateParts>): void {
    // The first release's snapshots do not say what each beam sent.
    const sentBits = state.latest.sentBits ?? new Array(this.facts.beams).fill(0);
    const whole = { ...state, latest: { ...state.latest, sentBits } };
    this.refusedPackets = loadParts(this.parts(), whole).refusedPackets;
  }

  private parts(): StateParts {
    const { links, queues, totals, setting, arrivedPackets, refusedPackets, rates } = this;
    const latest = {
      ...this.latestAction,
      sinr: rates.sinr,
      rateBps: rates.rateBps,
      sentBits: this.latestSentBits,
    };
    return {
      links,
      queues,
      ledger: totals,
      arrivals: setting.arrivals,
      arrivedPackets,
      refusedPackets,
      latest,
    };
  }

  protected episodeMetrics(): Metrics {
    const latenciesMs = this.queues.latencies(this.stepCount, this.facts.slotMs);
    return this.totals.metrics(this.stepCount, latenciesMs, this.world.sites);
  }

  protected override episodeDistributions(): Distributions {
    return {
      latencyMs: this.queues.latencies(this.stepCount, this.facts.slotMs),
      epfd: this.totals.epfd(this.world.sites, this.stepCount),
    };
  }

  protected episodeFrame(): Frame {
    const { setting, world, links, rates, latestAction: action, stepCount: step } = this;
    const { queues, latestSentBits: sentBits } = this;
    return buildFrame({ setting, world, links, rates, action, sentBits, queues, step });
  }

  private admitArrivals(slot: number): void {
    this.setting.arrivals.draw(slot, this.arrivedPackets);
    this.refusedPackets = this.queues.admit(this.arrivedPackets, slot);
  }

  /** Before service, when each queued packet adds a slot of delay, and a refused one its time to live. */
  private logArrivals(): void {
    const { arrivedPackets, queues } = this;
    const { coveredSteps, offeredMbit, delayMbitMs } = this.serviceLog.sums;
    const { userSeat } = this.links;
    const { packets } = queues;
    const packetMbit = this.facts.packetBits / 1e6;
    const mbitMs = packetMbit * this.facts.slotMs;
    for (let user = 0; user < packets.length; user++) {
      if (userSeat[user] >= 0) coveredSteps[user]++;
      offeredMbit[user] += arrivedPackets[user] * packetMbit;
      delayMbitMs[user] += packets[user] * mbitMs;
    }
    for (let user = 0; this.refusedPackets > 0 && user < packets.length; user++) {
      const refused = arrivedPackets[user] - queues.admitted(user, this.stepCount);
      delayMbitMs[user] += refused * this.scenario.timeToLiveSlots * mbitMs;
    }
  }

  /** Gives the bits sent. */
  private transmit(action: BeamFrequencyAction): number {
    const { facts, links, totals } = this;
    const { beamUser, powerW } = action;
    this.latestAction.beamUser.set(beamUser);
    this.latestAction.powerW.set(powerW);
    this.rates.compute(beamUser, powerW, links.sinrPerW, links.coupling);
    let sentBits = 0;
    for (let beam = 0; beam < beamUser.length; beam++) {
      if (beamUser[beam] === NONE) continue;
      const capacityBits = (this.rates.rateBps[beam] * facts.slotMs) / 1000;
      const bits = this.queues.serve(beamUser[beam], capacityBits, this.stepCount);
      totals.addSent(beamUser[beam], bits);
      sentBits += bits;
      this.latestSentBits[beam] = bits;
      this.serviceLog.send(beamUser[beam], bits * 1e-6, links.rangeKm[beamUser[beam]]);
    }
    this.serviceLog.useChannels(beamUser, this.rates.sinr, this.rates.rateBps, facts.radio.channelWidthHz);
    for (let site = 0; site < facts.sites; site++) {
      const allowances = epfdShare(facts, action, this.limits, site, 0, facts.beams);
      const share = allowances * links.epfdAllowance[site] + links.neighbourEpfdShare[site];
      totals.addEpfd(site, share * this.world.sites[site].limitWPerM2);
    }
    return sentBits;
  }

  /** Users outside coverage only wait, which would otherwise show as a puzzling latency. */
  private noticeGaps(): void {
    this.startEpisode(0);
    const waiting = this.links.userSeat.filter((seat) => seat === NONE).length;
    if (waiting === 0) return;
    this.notices.push(
      `${waiting} of ${this.facts.users} users have no serving satellite above ${this.scenario.minElevationDeg}° ` +
        "at the start, and will wait. Try another place or time, a smaller area.radiusKm, or more servingSatellites.",
    );
  }
}
