import { BaseEnv, type ReportViolation } from "../core/base-env.js";
import type { EnvSetup } from "../core/definition.js";
import type { Frame } from "../core/frame.js";
import { NONE } from "../core/none.js";
import type { Dict } from "../core/spaces.js";
import type { Distributions, Metrics } from "../core/types.js";
import { BeamRates } from "../physics/multibeam.js";
import type { ArrivalsState } from "../traffic/arrivals.js";
import { PacketQueues, type PacketQueuesState } from "../traffic/packet-queues.js";
import { epfdShare, Repairer, type SlotLimits } from "./constraints.js";
import { buildFrame } from "./frame.js";
import { Ledger, type LedgerState } from "./metrics.js";
import { Links, type LinksState } from "./model/links.js";
import { actionSpaceOf, loadSetting, observationSpaceOf, type Setting } from "./model/setting.js";
import { drawWorld, type World } from "./model/world.js";
import type { BeamFrequencyScenario } from "./scenarios.js";
import type {
  BeamFrequencyAction,
  BeamFrequencyFacts,
  BeamFrequencyObservation,
  BeamFrequencyOutcome,
} from "./types.js";

interface BeamFrequencyState {
  links: LinksState;
  queues: PacketQueuesState;
  ledger: LedgerState;
  arrivals: ArrivalsState;
  /** [users] at the start of the coming slot. */
  arrivedPackets: number[];
  refusedPackets: number;
  /** What the latest frame shows. */
  latest: Record<"beamUser" | "powerW" | "sinr" | "rateBps", number[]>;
}

/** Users, channels and power for the spot beams of moving satellites, one slot a step. */
export class BeamFrequencyEnv extends BaseEnv<
  BeamFrequencyObservation,
  BeamFrequencyAction,
  BeamFrequencyScenario,
  BeamFrequencyFacts,
  BeamFrequencyOutcome,
  BeamFrequencyState
> {
  readonly facts: BeamFrequencyFacts;
  readonly observationSpace: Dict<BeamFrequencyObservation>;
  readonly actionSpace: Dict<BeamFrequencyAction>;
  private readonly setting: Setting;
  private readonly links: Links;
  private readonly queues: PacketQueues;
  private readonly ledger: Ledger;
  private readonly rates: BeamRates;
  private readonly repairer: Repairer;
  private readonly limits: SlotLimits;
  private readonly latestAction: BeamFrequencyAction;
  /** [users, 3] */
  private readonly userEcefKm: Float64Array;
  /** [users] the coming slot's arrivals, which are in the queues already but not yet in the ledger. */
  private readonly arrivedPackets: Int32Array;
  private readonly latencyScale: number;
  private refusedPackets = 0;
  private world!: World;

  constructor(setup: EnvSetup<BeamFrequencyScenario, BeamFrequencyOutcome>) {
    super(setup);
    const { bufferPackets, timeToLiveSlots, slotMs } = setup.scenario;
    this.setting = loadSetting(setup.scenario);
    const { facts } = this.setting;
    this.facts = facts;
    this.notices.push(...this.setting.notices);
    this.observationSpace = observationSpaceOf(this.setting);
    this.actionSpace = actionSpaceOf(facts);
    this.links = new Links(this.setting);
    this.queues = new PacketQueues(facts.users, {
      packetBits: facts.packetBits,
      bufferPackets,
      timeToLiveSlots,
    });
    this.ledger = new Ledger(this.setting);
    this.rates = new BeamRates(facts.radio, facts.beams);
    this.repairer = new Repairer(facts);
    const { userSeat, epfdSharePerW } = this.links;
    this.limits = { userSeat, epfdSharePerW, siteChannel: new Int32Array(facts.sites) };
    this.latestAction = this.actionSpace.zeros();
    this.userEcefKm = new Float64Array(3 * facts.users);
    this.arrivedPackets = new Int32Array(facts.users);
    this.latencyScale = slotMs / (facts.meanPacketsPerSlot.reduce((sum, mean) => sum + mean, 0) || 1);
    if (this.setting.area) this.noticeGaps();
  }

  protected startEpisode(seed: number): void {
    this.world = drawWorld(this.setting, seed, this.world);
    this.userEcefKm.set(this.world.users.flatMap(({ positionKm }) => positionKm));
    this.limits.siteChannel.set(this.world.sites.map(({ channel }) => channel));
    this.links.start(this.world, seed);
    this.queues.clear();
    this.ledger.clear();
    this.latestAction.beamUser.fill(NONE);
    for (const values of [this.latestAction.powerW, this.rates.sinr, this.rates.rateBps]) values.fill(0);
    this.setting.arrivals.reset(seed);
    this.admitArrivals(0);
  }

  protected repair(action: BeamFrequencyAction, report: ReportViolation): BeamFrequencyAction {
    return this.repairer.repair(action, this.limits, report);
  }

  protected advance(action: BeamFrequencyAction): BeamFrequencyOutcome {
    const { queues, ledger, refusedPackets, stepCount: slot } = this;
    const { packetBits } = this.facts;
    const arrivedPackets = ledger.addArrivals(this.arrivedPackets);
    queues.countRefused(refusedPackets);
    const sentBits = this.transmit(action);
    const dropped = { packets: 0, bits: refusedPackets * packetBits };
    queues.expire(slot, dropped);

    let backlogBits = 0;
    let waitingPackets = 0;
    for (let user = 0; user < queues.bits.length; user++) {
      backlogBits += queues.bits[user];
      waitingPackets += queues.packets[user];
    }
    // A packet costs one slot on arrival and one for each slot that it outlasts; a refused one, its time to live.
    const costSlots = arrivedPackets + waitingPackets + refusedPackets * (this.scenario.timeToLiveSlots - 1);
    const outcome = {
      arrivedBits: arrivedPackets * packetBits,
      sentBits,
      droppedBits: dropped.bits,
      backlogBits,
      latencyCostMs: costSlots * this.latencyScale,
      alphaUtility: ledger.alphaUtility(slot + 1),
      handovers: this.links.advanceTo(this.world, slot + 1),
    };
    ledger.addSlot(outcome);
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
    observation.sentBits.set(this.ledger.sentBits);
    observation.userSatellite.set(links.userSeat);
    observation.userEcefKm.set(this.userEcefKm);
    observation.satelliteEcefKm.set(links.satelliteEcefKm);
    observation.sinrPerW.set(links.sinrPerW);
    observation.epfdSharePerW.set(links.epfdSharePerW);
    observation.siteChannel.set(this.limits.siteChannel);
    return observation;
  }

  protected saveState(): BeamFrequencyState {
    return {
      links: this.links.save(),
      queues: this.queues.save(),
      ledger: this.ledger.save(),
      arrivals: this.setting.arrivals.save(),
      arrivedPackets: Array.from(this.arrivedPackets),
      refusedPackets: this.refusedPackets,
      latest: {
        beamUser: Array.from(this.latestAction.beamUser),
        powerW: Array.from(this.latestAction.powerW),
        sinr: Array.from(this.rates.sinr),
        rateBps: Array.from(this.rates.rateBps),
      },
    };
  }

  protected loadState(state: BeamFrequencyState): void {
    this.links.load(this.world, state.links);
    this.queues.load(state.queues);
    this.ledger.load(state.ledger);
    this.setting.arrivals.load(state.arrivals);
    this.arrivedPackets.set(state.arrivedPackets);
    this.refusedPackets = state.refusedPackets;
    this.latestAction.beamUser.set(state.latest.beamUser);
    this.latestAction.powerW.set(state.latest.powerW);
    this.rates.sinr.set(state.latest.sinr);
    this.rates.rateBps.set(state.latest.rateBps);
  }

  protected episodeMetrics(): Metrics {
    const latenciesMs = this.queues.latencies(this.stepCount, this.facts.slotMs);
    return this.ledger.metrics(this.stepCount, latenciesMs, this.world.sites);
  }

  protected override episodeDistributions(): Distributions {
    return {
      latencyMs: this.queues.latencies(this.stepCount, this.facts.slotMs),
      epfd: this.ledger.epfd(this.world.sites, this.stepCount),
    };
  }

  protected episodeFrame(): Frame {
    const { setting, world, links, rates, latestAction, stepCount } = this;
    return buildFrame({
      setting,
      world,
      links,
      rates,
      action: latestAction,
      queueBits: this.queues.bits,
      step: stepCount,
    });
  }

  private admitArrivals(slot: number): void {
    this.setting.arrivals.draw(slot, this.arrivedPackets);
    this.refusedPackets = this.queues.admit(this.arrivedPackets, slot);
  }

  /** Gives the bits sent. */
  private transmit(action: BeamFrequencyAction): number {
    const { facts, links, ledger } = this;
    const { beamUser, powerW } = action;
    this.latestAction.beamUser.set(beamUser);
    this.latestAction.powerW.set(powerW);
    this.rates.compute(beamUser, powerW, links.sinrPerW, links.coupling);
    let sentBits = 0;
    for (let beam = 0; beam < beamUser.length; beam++) {
      if (beamUser[beam] === NONE) continue;
      const bits = this.queues.serve(
        beamUser[beam],
        (this.rates.rateBps[beam] * facts.slotMs) / 1000,
        this.stepCount,
      );
      ledger.addSent(beamUser[beam], bits);
      sentBits += bits;
    }
    for (let site = 0; site < facts.sites; site++) {
      const share =
        epfdShare(facts, action, this.limits, site, 0, facts.beams) + links.neighbourEpfdShare[site];
      ledger.addEpfd(site, share * this.world.sites[site].limitWPerM2);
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
