// How our own agents allow for what they do not know. It turns an observation into the one to plan on, as if that were
// exact: a cautious channel, and the queues that are expected when the action takes effect.
import { attenuationStepDb2, mobileChangeDb2 } from "../../../env/beam-frequency/model/report-filter.js";
import { intervalSlotsOf } from "../../../env/beam-frequency/model/setting.js";
import type {
  BeamFrequencyAction,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../../env/beam-frequency/types.js";
import { NONE } from "../../../env/core/none.js";
import { pendingActions } from "../../../env/core/plan-lead.js";
import type { Dict } from "../../../env/core/spaces.js";
import { distanceKm, RAD_PER_DEG, vectorAt } from "../../../env/physics/geometry.js";
import { fromDb, toDb } from "../../../env/physics/link.js";
import { BeamRates, Coupling } from "../../../env/physics/multibeam.js";
import { ALLOWANCE } from "./allowance-constants.js";

/** A larger back-off would only round gains to 0. */
const MAX_BACK_OFF_DB = 20;
/** Of the logistic curve that is closest to the normal distribution. */
const LOGISTIC_SLOPE = 1.702;

/** Couplings times a margin of each victim's. With the gains divided by the same, the SINR is divided by it. */
export class CautiousCoupling extends Coupling {
  constructor(
    { radio, users }: BeamFrequencyView["facts"],
    /** [users] */
    private readonly margin: Float64Array,
  ) {
    super(radio, users);
  }

  override between(victim: number, aim: number): number {
    return this.margin[victim] * super.between(victim, aim);
  }
}

export class Allowance {
  /** [users] after `expect`: the factor on the interference that each hears, which `CautiousCoupling` applies. */
  readonly margin: Float64Array;
  /** [users] after `expect`: a factor on each one's weight, below 1 where a block would likely be lost. */
  readonly worth: Float64Array;
  /** [users] after `expect`: σ of the gain that decides the rate. */
  readonly spreadDb: Float64Array;
  private readonly rates: BeamRates;

  private constructor(
    private readonly env: BeamFrequencyView,
    private readonly backsOff: boolean,
  ) {
    const { users, radio, beams } = env.facts;
    this.margin = new Float64Array(users).fill(1);
    this.worth = new Float64Array(users).fill(1);
    this.spreadDb = new Float64Array(users);
    this.rates = new BeamRates(radio, beams);
  }

  /**
   * Undefined where the observation is exact and the action takes effect at once. An agent that sets its own margins
   * from `spreadDb` needs no `backsOff`.
   */
  static of(env: BeamFrequencyView, backsOff = true): Allowance | undefined {
    const { csi, pointingErrorDeg, linkAdaptation, planLeadSteps } = env.scenario;
    const errors = [
      csi.errorDb,
      csi.periodSlots - 1,
      csi.delaySlots,
      csi.positionErrorKm,
      pointingErrorDeg,
      planLeadSteps,
    ];
    return linkAdaptation.model === "olla" || errors.some((error) => error > 0)
      ? new Allowance(env, backsOff)
      : undefined;
  }

  /**
   * Changes `sinrPerW` and, with a lead, the queues. `coupling` must be set to the observation's geometry, and be a
   * `CautiousCoupling` on `margin`.
   */
  expect(observation: BeamFrequencyObservation, coupling: Coupling): BeamFrequencyObservation {
    const { facts, scenario } = this.env;
    const { filteredSinrPerW = observation.sinrPerW, linkMarginDb } = observation;
    // The outer loop's rate follows the reports, so without a lead the rate of any action is known exactly.
    const isRateKnown = linkMarginDb !== undefined && scenario.planLeadSteps === 0;
    const sinrPerW = (isRateKnown ? observation.sinrPerW : filteredSinrPerW).slice();
    for (let user = 0; user < facts.users; user++) {
      if (observation.userSatellite[user] === NONE) continue;
      const errorDb = this.errorDb(observation, user);
      const loopDb = linkMarginDb?.[user] ?? 0;
      const spreadDb = linkMarginDb
        ? Math.hypot(errorDb, scenario.csi.errorDb) / Math.sqrt(facts.channelsPerBeam)
        : errorDb;
      this.spreadDb[user] = isRateKnown ? 0 : spreadDb;
      const backOffDb =
        isRateKnown || !this.backsOff ? 0 : Math.min(MAX_BACK_OFF_DB, ALLOWANCE.backOffSigmas * spreadDb);
      const scale = fromDb(-loopDb - backOffDb);
      for (let cell = user * facts.channels; cell < (user + 1) * facts.channels; cell++)
        sinrPerW[cell] *= scale;
      this.margin[user] = fromDb(linkMarginDb ? loopDb : this.missDb(observation, user));
      if (isRateKnown)
        this.worth[user] = this.successChance(observation, user, errorDb) ** ALLOWANCE.successExponent;
    }
    const expected = { ...observation, sinrPerW };
    return scenario.planLeadSteps > 0
      ? { ...expected, ...this.queuesAfterLead(expected, coupling) }
      : expected;
  }

  /** σ of a user's gain when the action takes effect, about its estimate: the estimate's own, and the change since. */
  private errorDb({ slot, reportAgeMs, filteredErrorDb }: BeamFrequencyObservation, user: number): number {
    const { scenario } = this.env;
    const measuredSlot = slot[0] - Math.round((reportAgeMs?.[user] ?? 0) / scenario.slotMs);
    const effectSlot = slot[0] + scenario.planLeadSteps;
    const intervalOf = (at: number): number => Math.floor(Math.max(0, at) / intervalSlotsOf(scenario));
    const { level, multipath } = mobileChangeDb2(scenario, effectSlot - measuredSlot);
    return Math.sqrt(
      (filteredErrorDb?.[user] ?? 0) ** 2 +
        (intervalOf(effectSlot) - intervalOf(measuredSlot)) * attenuationStepDb2(scenario) +
        (effectSlot > measuredSlot ? level + multipath : 0),
    );
  }

  /** The margin on interference for beams that miss. A user's reports show only what its own beam loses. */
  private missDb(
    { userEcefKm, satelliteEcefKm, userSatellite }: BeamFrequencyObservation,
    user: number,
  ): number {
    const { scenario, facts } = this.env;
    const rangeKm = distanceKm(vectorAt(userEcefKm, user), vectorAt(satelliteEcefKm, userSatellite[user]));
    const missDeg = Math.hypot(
      scenario.pointingErrorDeg,
      scenario.csi.positionErrorKm / rangeKm / RAD_PER_DEG,
    );
    const beamwidths = missDeg / (2 * facts.radio.satelliteAntenna.halfBeamwidthDeg);
    return Math.min(MAX_BACK_OFF_DB, ALLOWANCE.couplingDbPerBeamwidth * beamwidths);
  }

  /** That the margin covers what the latest report overstates, by the filter's estimate. */
  private successChance(observation: BeamFrequencyObservation, user: number, errorDb: number): number {
    const { sinrPerW, filteredSinrPerW, linkMarginDb } = observation;
    if (!filteredSinrPerW || !linkMarginDb) return 1;
    const { channels } = this.env.facts;
    let roomDb = linkMarginDb[user];
    for (let cell = user * channels; cell < (user + 1) * channels; cell++)
      roomDb -= toDb(sinrPerW[cell] / filteredSinrPerW[cell]) / channels;
    return 1 / (1 + Math.exp(Math.min(20, (-LOGISTIC_SLOPE * roomDb) / errorDb)));
  }

  /**
   * Plays the actions under way on the known queues, and again with the mean arrivals. A queue is what is left of the
   * known one, plus whole packets for the arrivals that those actions will not have served.
   */
  private queuesAfterLead(
    observation: BeamFrequencyObservation,
    coupling: Coupling,
  ): Pick<BeamFrequencyObservation, "queueBits" | "queuePackets" | "headWaitMs" | "sentBits"> {
    const { facts, scenario, actionSpace } = this.env;
    const { packetBits, slotMs, meanPacketsPerSlot } = facts;
    const { planLeadSteps, timeToLiveSlots } = scenario;
    const knownBits = observation.queueBits.slice();
    const meanBits = knownBits.slice();
    const sentBits = observation.sentBits.slice();
    for (const action of pendingActions(
      actionSpace as Dict<BeamFrequencyAction>,
      observation,
      planLeadSteps,
    )) {
      const beamUser = action.beamUser.map((user, beam) =>
        observation.userSatellite[user] === Math.floor(beam / facts.beamsPerSatellite) ? user : NONE,
      );
      this.rates.compute(beamUser, action.powerW, observation.sinrPerW, coupling);
      for (const [beam, user] of beamUser.entries()) {
        if (user === NONE) continue;
        const capacityBits = Math.floor((this.rates.rateBps[beam] * slotMs) / 1000);
        sentBits[user] += Math.min(meanBits[user], capacityBits);
        knownBits[user] = Math.max(0, knownBits[user] - capacityBits);
        meanBits[user] = Math.max(0, meanBits[user] - capacityBits);
      }
      for (let user = 0; user < facts.users; user++) meanBits[user] += meanPacketsPerSlot[user] * packetBits;
    }
    const queueBits = knownBits.map((bits, user) => {
      const packets = (ALLOWANCE.arrivalShare * (meanBits[user] - bits)) / packetBits;
      return packets > 0
        ? bits + packetBits * Math.max(0, Math.floor(packets + ALLOWANCE.spareArrivalPackets))
        : bits;
    });
    return {
      queueBits,
      queuePackets: Int32Array.from(queueBits, (bits) => Math.ceil(bits / packetBits)),
      headWaitMs: observation.headWaitMs.map((waitMs, user) =>
        knownBits[user] > 0 ? Math.min(waitMs + planLeadSteps * slotMs, (timeToLiveSlots - 1) * slotMs) : 0,
      ),
      sentBits,
    };
  }
}
