// What a user should know of the model's limits before trusting its answer.
import { slantRangeKm } from "../physics/geometry.js";
import { toDb } from "../physics/link.js";
import { typicalAltitudeKm } from "../scenario/orbits.js";
import { oneInstantNotices } from "../scenario/sky-notices.js";
import { counted } from "../scenario/text.js";
import { formatTime } from "../scenario/time.js";
import type { Model } from "./model/model.js";
import type { ConstellationScenario } from "./scenarios.js";
import { type ConstellationV1Scenario, isV1 } from "./scenarios-v1.js";

const ALONE = "The cells have every satellite in view to themselves";

function figure(value: number): string {
  return Number(value.toPrecision(2)).toLocaleString("en-US", { maximumSignificantDigits: 2 });
}

function startText(timeMs: number): string {
  return formatTime(Math.round(timeMs / 1000) * 1000);
}

export function startNotices(scenario: ConstellationV1Scenario, { orbits, schedule }: Model): string[] {
  if (scenario.traffic.busyHour) {
    const days =
      schedule.days > 1 ? `, or at that time on one of the next ${counted(schedule.days - 1, "day")}` : "";
    return [
      `Seeds start in the half hour before the local peak at ${startText(schedule.firstPeakMs)}${days}. ` +
        `Demand is then ${schedule.peakFactor.toFixed(2)} times the load, which is a daily mean.`,
    ];
  }
  return orbits.isWindow
    ? [`Seeds start within ${scenario.windowHours} h of ${startText(orbits.startMs)}.`]
    : oneInstantNotices(orbits);
}

export function coverageNotices(
  sky: ConstellationV1Scenario,
  coveredShare: number,
  instants: number,
): string[] {
  if (coveredShare === 1) return [];
  const arc = sky.gsoExclusionDeg > 0 ? ` and ${sky.gsoExclusionDeg}° from the geostationary arc` : "";
  const usable = `a satellite above ${sky.minElevationDeg}°${arc}${sky.wholeStepMasks ? " for a whole step" : ""}`;
  const sample = `At ${counted(instants, "sampled instant")}`;
  const remedy = sky.wholeStepMasks ? "a shorter stepMs, another country" : "another country";
  return coveredShare > 0
    ? [
        `${sample}, cells have ${usable} for ${Math.min(99, Math.round(100 * coveredShare))}% of the time. ` +
          "A few short episodes may meet more or less of the gaps.",
      ]
    : [
        `${sample}, no cell has ${usable}, so nothing is served until one rises. Try ${remedy} or constellation.`,
      ];
}

function eirpNotices(
  { payload, minElevationDeg }: ConstellationV1Scenario,
  { radio, orbits }: Model,
): string[] {
  const altitudeKm = typicalAltitudeKm(orbits);
  const [zenithDb, floorDb] = [altitudeKm, slantRangeKm(altitudeKm, minElevationDeg)].map((rangeKm) =>
    (-toDb(radio.fluxShare(rangeKm))).toFixed(1),
  );
  if (Number(floorDb) === 0) return [];
  return [
    `The cap of ${payload.maxEirpDensityDbwPerMhz} dBW/MHz (payload.maxEirpDensityDbwPerMhz) holds the flux under ` +
      `payload.fluxDbwM2 by ${floorDb} dB at ${minElevationDeg}°${Number(zenithDb) > 0 ? `, and by ${zenithDb} dB at the zenith` : ""}.`,
  ];
}

export function limitNotices(scenario: ConstellationScenario, model: Model, passSteps: number): string[] {
  const epfd = "EPFD is not checked here, and an exclusion angle does not ensure Article 22.";
  if (!isV1(scenario)) {
    return [
      `${ALONE}, with no limit on power, so the results are upper bounds. ` +
        `BeamConstellation-v1 has an operator's limits. ${epfd}`,
    ];
  }
  const { neighbours, warmUpSteps, steps } = scenario;
  const sharing =
    neighbours.load === 0
      ? `${ALONE}, as neighbours.load is 0, so the results are upper bounds.`
      : model.neighbours.nearWeight > 0
        ? `Other land that shares these satellites asks for ${figure(model.neighbours.nearWeight)} times the load (neighbours.load).`
        : "No other inhabited land shares these satellites.";
  const isFlattered = warmUpSteps < passSteps && steps < 5 * passSteps;
  const firstStep = `The first step is free of handover limits, which can flatter about ${counted(passSteps, "step")}. Set warmUpSteps to leave those out.`;
  return [`${sharing} ${epfd}`, ...eirpNotices(scenario, model), ...(isFlattered ? [firstStep] : [])];
}
