import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import { PlanLead } from "../core/plan-lead.js";
import { ServiceLog } from "../core/service-log.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import type { Dict } from "../core/spaces.js";
import type { Distributions, Metrics } from "../core/types.js";
import { BeamRates } from "../physics/multibeam.js";
import { windowNotice } from "../scenario/sky-notices.js";
import { PacketQueues } from "../traffic/packet-queues.js";
import type { RetransmitQueues } from "../traffic/retransmit-queues.js";
import { epfdShare, Repairer, type SlotLimits } from "./constraints.js";
import { buildFrame } from "./frame.js";
import { MetricTotals } from "./metrics.js";
import { Channel } from "./model/channel.js";
import { KnownCoupling } from "./model/known-coupling.js";
import { LinkAdaptation } from "./model/link-adaptation.js";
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
  queues: PacketQueues | RetransmitQueues;
  ledger: MetricTotals;
  arrivals: Setting["arrivals"];
  arrivedPackets: Int32Array;
  refusedPackets: number;
  latest: BeamFrequencyAction & Pick<BeamRates, "sinr" | "rateBps"> & { sentBits: Float64Array };
  /** Each only where its settings are on. */
  channel?: Channel;
  adaptation?: LinkAdaptation;
  lead?: PlanLead<BeamFrequencyAction>;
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
  private readonly channel: Channel;
  private readonly adaptation: LinkAdaptation | undefined;
  private readonly lead: PlanLead<BeamFrequencyAction> | undefined;
  private readonly queues: PacketQueues | RetransmitQueues;
  private readonly rates: BeamRates;
  private readonly repairer: Repairer;
  private readonly limits: SlotLimits;
  /** With the flux of the beams as they do point. */
  private readonly trueLimits: SlotLimits;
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
    const { bufferPackets, timeToLiveSlots, linkAdaptation, planLeadSteps } = setup.scenario;
    this.setting = loadSetting(setup.scenario);
    const { facts } = this.setting;
    this.facts = facts;
    this.notices.push(...this.setting.notices);
    this.observationSpace = observationSpaceOf(this.setting);
    this.actionSpace = actionSpaceOf(facts);
    this.links = new Links(this.setting);
    this.channel = new Channel(this.setting, this.links);
    if (linkAdaptation.model === "olla")
      this.adaptation = new LinkAdaptation(this.setting, this.links, this.channel);
    if (planLeadSteps > 0) {
      const idle = this.actionSpace.zeros();
      idle.beamUser.fill(NONE);
      this.lead = new PlanLead(this.actionSpace, planLeadSteps, idle);
    }
    const { packetBits } = facts;
    this.queues =
      this.adaptation?.queues ??
      new PacketQueues(facts.users, { packetBits, bufferPackets, timeToLiveSlots });
    this.rates = new BeamRates(facts.radio, facts.beams);
    this.repairer = new Repairer(facts);
    const { userSeat, epfdSharePerW } = this.links;
    this.limits = { userSeat, epfdSharePerW, siteChannel: new Int32Array(facts.sites) };
    this.trueLimits = { ...this.limits, epfdSharePerW: this.links.trueEpfdSharePerW };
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
    this.userEcefKm.set(this.world.users.flatMap(({ reportedKm }) => reportedKm));
    this.limits.siteChannel.set(this.world.sites.map(({ channel }) => channel));
    this.links.start(this.world, seed);
    this.channel.start(seed);
    this.adaptation?.start();
    this.lead?.clear();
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
    if (!this.lead) return this.playSlot(action);
    const { due, staleRepairs } = this.lead.advance(action, this.stepCount, (stale, report) =>
      this.repair(stale, report),
    );
    return { ...this.playSlot(due), staleRepairs };
  }

  private playSlot(action: BeamFrequencyAction): BeamFrequencyOutcome {
    const { queues, adaptation, totals, refusedPackets, stepCount: slot } = this;
    const { packetBits, slotMs } = this.facts;
    const arrivedPackets = totals.addArrivals(this.arrivedPackets);
    queues.countRefused(refusedPackets);
    this.logArrivals();
    const sentBits = this.transmit(action);
    const heard = adaptation?.hear(slot, totals, this.serviceLog);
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
    const outcome: BeamFrequencyOutcome = {
      arrivedBits: arrivedPackets * packetBits,
      sentBits,
      droppedBits: dropped.bits,
      backlogBits,
      latencyCostMs: costSlots * (slotMs / this.meanPackets),
      alphaUtility: totals.alphaUtility(slot + 1),
      handovers: this.links.advanceTo(slot + 1),
      droppedShare: dropped.bits / (this.meanPackets * packetBits),
    };
    if (heard) {
      outcome.sentBits = heard.deliveredBits;
      outcome.backlogBits += heard.inFlightBits;
      outcome.backlogCostBits = backlogBits + heard.lateBitSlots;
      outcome.latencyCostMs += heard.latePacketSlots * (slotMs / this.meanPackets);
    }
    totals.addSlot(outcome);
    if (this.channel.isImpaired) this.channel.advanceTo(slot + 1);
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
    observation.epfdSharePerW.set(links.epfdSharePerW);
    observation.siteChannel.set(this.limits.siteChannel);
    this.channel.observe(observation, stepCount);
    this.adaptation?.observe(observation);
    this.lead?.observe(observation);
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
    const {
      links,
      queues,
      totals,
      setting,
      arrivedPackets,
      refusedPackets,
      rates,
      channel,
      adaptation,
      lead,
    } = this;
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
      ...(channel.isImpaired && { channel }),
      ...(adaptation && { adaptation }),
      ...(lead && { lead }),
    };
  }

  protected episodeMetrics(): Metrics {
    const latenciesMs = this.queues.latencies(this.stepCount, this.facts.slotMs);
    return {
      ...this.totals.metrics(this.stepCount, latenciesMs, this.world.sites),
      ...this.adaptation?.metrics(),
    };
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

  /** Gives the bits that are known to have arrived, which with link adaptation are none yet. */
  private transmit(action: BeamFrequencyAction): number {
    const { facts, links, queues, totals } = this;
    const { beamUser, powerW } = action;
    this.latestAction.beamUser.set(beamUser);
    this.latestAction.powerW.set(powerW);
    this.rates.compute(beamUser, powerW, this.channel.sinrPerW, links.coupling);
    this.adaptation?.send(action, this.rates.rateBps, this.stepCount, this.latestSentBits);
    let sentBits = 0;
    for (let beam = 0; queues instanceof PacketQueues && beam < beamUser.length; beam++) {
      if (beamUser[beam] === NONE) continue;
      const capacityBits = (this.rates.rateBps[beam] * facts.slotMs) / 1000;
      const bits = queues.serve(beamUser[beam], capacityBits, this.stepCount);
      totals.addSent(beamUser[beam], bits);
      sentBits += bits;
      this.latestSentBits[beam] = bits;
      this.serviceLog.send(beamUser[beam], bits * 1e-6, links.rangeKm[beamUser[beam]]);
    }
    this.serviceLog.useChannels(beamUser, this.rates.sinr, this.rates.rateBps, facts.radio.channelWidthHz);
    for (let site = 0; site < facts.sites; site++) {
      const allowances = epfdShare(facts, action, this.trueLimits, site, 0, facts.beams);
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
