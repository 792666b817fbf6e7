// A look at the sky before any episode: how much of the ground it covers, and what load it can nearly carry.
import { NONE } from "../../core/none.js";
import { sumOf } from "../../core/summaries.js";
import { EARTH_MU_KM3_PER_S2 } from "../../physics/constellation.js";
import { cosAngleAt, EARTH_RADIUS_KM, footprintRadiusKm, type Vec3 } from "../../physics/geometry.js";
import { type Orbits, typicalAltitudeKm } from "../../scenario/orbits.js";
import { counted } from "../../scenario/text.js";
import { MS_PER_HOUR } from "../../scenario/time.js";
import { coverageNotices, limitNotices, startNotices } from "../notices.js";
import type { ConstellationScenario } from "../scenarios.js";
import { type ConstellationV1Scenario, isV1, settingsOf } from "../scenarios-v1.js";
import { dailyFactor } from "./busy-hour.js";
import { coverageOf } from "./coverage.js";
import type { Ground } from "./ground.js";
import type { Model } from "./model.js";
import { payloadOf } from "./payload.js";
import type { Radio } from "./radio.js";

/** A small ground's sky varies more, and costs less to look at. */
const [LEAST_INSTANTS, MOST_INSTANTS, CELL_INSTANTS] = [4, 16, 16_000];
/** The picked load is the one of which this share of the covered demand fits the estimate of `supplyMbps`. */
const CARRIED_SHARE = 0.93;
/** With more cells than the satellites in view can take on in so many steps, handovers limit what is served. */
const HANDOVER_STEPS = 3;
/** With so few links at some cell and instant, there may be gaps that the survey missed. */
const FEW_LINKS = 2;
const SAMPLED_CELLS = 16;
/** What a plan's choice of channels leaves of the interference between beams that are placed by chance. */
const UNAVOIDED_SHARE = 0.7;

/** The mean gain of a beam on one of the cells towards another, from an even sample of them. */
function meanOverlap(satelliteKm: Vec3, cellsKm: readonly Vec3[], radio: Radio): number {
  const stride = Math.ceil(cellsKm.length / SAMPLED_CELLS);
  const sample = cellsKm.filter((_, at) => at % stride === 0);
  let sum = 0;
  for (const [at, one] of sample.entries())
    for (const other of sample.slice(0, at)) sum += 2 * radio.beam.gain(cosAngleAt(satelliteKm, one, other));
  return sample.length > 1 ? sum / (sample.length * (sample.length - 1)) : 0;
}

/** [cells] what each gets if every satellite splits its beams by load over the cells in its view, within their part of it. */
function supplyMbps(
  scenario: ConstellationV1Scenario,
  { ground, links, radio, neighbours }: Model,
): Float64Array {
  const { payload } = scenario;
  const { channels, totalPowerW, feederMbps } = payloadOf(scenario);
  const { loadShare } = ground;
  const demands = loadShare.map(
    (share, cell) => share * dailyFactor(scenario.traffic, links.timeMs, ground.places[cell].lonDeg),
  );
  neighbours.update(demands, 1, true);
  const { satellite, snr, perCell } = links;
  const inView = new Map(links.near.map(({ index }) => [index, [] as number[]]));
  for (let link = 0; link < satellite.length; link++) inView.get(satellite[link])?.push(link);
  const mbps = new Float64Array(loadShare.length);
  const beams = new Float64Array(loadShare.length);
  for (const { index, positionEcefKm } of links.near) {
    const seen = inView.get(index) ?? [];
    const cells = seen.map((link) => Math.floor(link / perCell));
    const load = cells.reduce((sum, cell) => sum + loadShare[cell], 0);
    // Means over the cells in view, by their load.
    const meanOf = (figureOf: (link: number) => number): number =>
      sumOf(seen.map((link, at) => loadShare[cells[at]] * figureOf(link))) / (load || 1);
    const mostBeams = Math.min(
      totalPowerW < Infinity ? totalPowerW / meanOf((link) => links.powerW[link]) : Infinity,
      feederMbps < Infinity ? feederMbps / meanOf((link) => radio.rateMbps(snr[link])) : Infinity,
    );
    const perChannel = Math.min(payload.beamsPerChannel / payload.polarisations, mostBeams / channels);
    const lit = Math.min(neighbours.share[index] * perChannel, cells.length);
    const overlap = meanOverlap(
      positionEcefKm,
      cells.map((cell) => links.cellKm[cell]),
      radio,
    );
    for (const [at, cell] of cells.entries()) {
      const offered = (channels * lit * loadShare[cell]) / (load || 1);
      const own = snr[seen[at]];
      beams[cell] += offered;
      mbps[cell] +=
        offered * radio.rateMbps(own / (1 + own * UNAVOIDED_SHARE * Math.max(0, lit - 1) * overlap));
    }
  }
  return mbps.map((rate, cell) => rate * Math.min(1, channels / (beams[cell] || 1)));
}

/** By bisection, to two figures. With no link that carries anything, a whole channel at the zenith for each cell. */
function pickLoadMbps(supplies: Float64Array[], { loadShare }: Ground, radio: Radio): number {
  const fits = (loadMbps: number): boolean => {
    let surplusMbps = 0;
    for (const supply of supplies) {
      for (let cell = 0; cell < supply.length; cell++) {
        const demandMbps = supply[cell] > 0 ? loadMbps * loadShare[cell] : 0;
        surplusMbps += Math.min(demandMbps, supply[cell]) - CARRIED_SHARE * demandMbps;
      }
    }
    return surplusMbps > 0;
  };
  let [low, high] = [1e-3, 1e12];
  if (!fits(low)) low = high = loadShare.length * (radio.rateMbps(radio.snr(1)) || 1);
  while (high > 1.001 * low) {
    const middle = Math.sqrt(low * high);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return Number(low.toPrecision(2));
}

/** Of a pass through the zenith. */
function passStepsOf({ minElevationDeg, stepMs }: ConstellationScenario, orbits: Orbits): number {
  const altitudeKm = typicalAltitudeKm(orbits);
  const radPerS = Math.sqrt(EARTH_MU_KM3_PER_S2 / (EARTH_RADIUS_KM + altitudeKm) ** 3);
  return Math.ceil(
    (2000 * footprintRadiusKm(altitudeKm, minElevationDeg)) / EARTH_RADIUS_KM / radPerS / stepMs,
  );
}

export function surveySky(
  scenario: ConstellationScenario,
  model: Model,
): { loadMbps: number; mostSatellitesInView: number; passSteps: number; notices: string[] } {
  const { ground, orbits, links, radio, schedule } = model;
  const settings = settingsOf(scenario);
  const { busyHour, loadMbps: given } = settings.traffic;
  const cells = ground.places.length;
  const wanted = given === null || orbits.isWindow ? Math.round(CELL_INSTANTS / cells) : 0;
  const instants = Math.max(LEAST_INSTANTS, Math.min(MOST_INSTANTS, wanted));
  // Not the episode's length, so that a shorter episode has the same load.
  const spanMs = Math.max(orbits.startSpreadMs, MS_PER_HOUR);
  const timeOf = (draw: number): number =>
    busyHour ? schedule.startMs(draw) : orbits.startMs + draw * spanMs;
  const supplies: Float64Array[] = [];
  let [covered, thin, mostSatellitesInView] = [0, 0, 0];
  for (let instant = 0; instant < instants; instant++) {
    // Steps of the golden ratio beat with no orbit's period.
    links.moveTo(timeOf(((instant * (Math.sqrt(5) - 1)) / 2) % 1));
    for (let first = 0; first < links.satellite.length; first += links.perCell) {
      if (links.satellite[first] !== NONE) covered++;
      if (links.satellite[first + Math.min(FEW_LINKS, links.perCell - 1)] === NONE) thin++;
    }
    mostSatellitesInView = Math.max(mostSatellitesInView, new Set(links.satellite).add(NONE).size - 1);
    if (given === null)
      supplies.push(
        supplyMbps(settings, model).map((mbps) => (busyHour ? mbps / schedule.peakFactor : mbps)),
      );
  }
  const loadMbps = given ?? pickLoadMbps(supplies, ground, radio);
  const load = `The load is ${(loadMbps / 1000).toLocaleString("en-US", { maximumSignificantDigits: 6 })} Gbit/s`;
  const { perSatellite } = scenario.handover;
  const lacksHandovers = covered > 0 && cells > HANDOVER_STEPS * perSatellite * mostSatellitesInView;
  const reason = supplies.some((supply) => supply.some(Boolean))
    ? `picked as one that this sky can nearly carry${lacksHandovers ? " but for the handover limit" : ""}`
    : "one channel for each cell";
  const firstStep =
    " The first step is free of that limit, so an episode of under 100 steps overstates the share served.";
  const coverage = thin > 0 ? coverageOf(settings, model, timeOf) : { share: 1, instants };
  const passSteps = passStepsOf(scenario, orbits);
  return {
    loadMbps,
    mostSatellitesInView,
    passSteps,
    notices: [
      given === null
        ? `${load}, ${reason}. It follows the payload, the rain and the sky: to compare those, set traffic.loadMbps.`
        : `${load}. Set traffic.loadMbps for another.`,
      ...(lacksHandovers
        ? [
            `A satellite takes on at most ${counted(perSatellite, "new cell")} a step (handover.perSatellite), which is few ` +
              `for so many.${isV1(scenario) ? "" : firstStep}`,
          ]
        : []),
      ...startNotices(settings, model),
      ...coverageNotices(settings, coverage.share, coverage.instants),
      ...limitNotices(scenario, model, passSteps),
    ],
  };
}
