// A look at the sky before any episode: how much of the ground it covers, and what load it can nearly carry.
import { NONE } from "../../core/none.js";
import { cosAngleAt, type Vec3 } from "../../physics/geometry.js";
import type { Orbits } from "../../scenario/orbits.js";
import { oneInstantNotices } from "../../scenario/sky-notices.js";
import { counted } from "../../scenario/text.js";
import { formatTime, MS_PER_HOUR } from "../../scenario/time.js";
import type { ConstellationScenario } from "../scenarios.js";
import type { Ground } from "./ground.js";
import type { Links } from "./links.js";
import type { Radio } from "./radio.js";

/** A small ground's sky varies more, and costs less to look at. */
const [LEAST_INSTANTS, MOST_INSTANTS, CELL_INSTANTS] = [4, 16, 16_000];
/** The picked load is the one of which this share of the covered demand fits the estimate of `supplyMbps`. */
const CARRIED_SHARE = 0.93;
/** With more cells than the satellites in view can take on in so many steps, handovers limit what is served. */
const HANDOVER_STEPS = 3;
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

/** [cells] what each gets if every satellite splits its beams by load over the cells in its view. */
function supplyMbps(
  { payload }: ConstellationScenario,
  { loadShare }: Ground,
  links: Links,
  radio: Radio,
): Float64Array {
  const { satellite, snr, perCell } = links;
  const inView = new Map(links.near.map(({ index }) => [index, [] as number[]]));
  for (let link = 0; link < satellite.length; link++) inView.get(satellite[link])?.push(link);
  const mbps = new Float64Array(loadShare.length);
  const beams = new Float64Array(loadShare.length);
  for (const { index, positionEcefKm } of links.near) {
    const seen = inView.get(index) ?? [];
    const cells = seen.map((link) => Math.floor(link / perCell));
    const load = cells.reduce((sum, cell) => sum + loadShare[cell], 0);
    const lit = Math.min(payload.beamsPerChannel, cells.length);
    const overlap = meanOverlap(
      positionEcefKm,
      cells.map((cell) => links.cellKm[cell]),
      radio,
    );
    for (const [at, cell] of cells.entries()) {
      const offered = (payload.channels * lit * loadShare[cell]) / (load || 1);
      const own = snr[seen[at]];
      beams[cell] += offered;
      mbps[cell] += offered * radio.rateMbps(own / (1 + own * UNAVOIDED_SHARE * (lit - 1) * overlap));
    }
  }
  return mbps.map((rate, cell) => rate * Math.min(1, payload.channels / (beams[cell] || 1)));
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

function coverageNotices(sky: ConstellationScenario, coveredShare: number, instants: number): string[] {
  if (coveredShare === 1) return [];
  const arc = sky.gsoExclusionDeg > 0 ? ` and ${sky.gsoExclusionDeg}° from the geostationary arc` : "";
  const usable = `a satellite above ${sky.minElevationDeg}°${arc}`;
  const sample = `At ${counted(instants, "sampled instant")}`;
  return coveredShare > 0
    ? [`${sample}, cells have ${usable} for ${Math.floor(100 * coveredShare)}% of the time.`]
    : [
        `${sample}, no cell has ${usable}, so nothing is served until one rises. Try another country or constellation.`,
      ];
}

export function surveySky(
  scenario: ConstellationScenario,
  { ground, orbits, links, radio }: { ground: Ground; orbits: Orbits; links: Links; radio: Radio },
): { loadMbps: number; mostSatellitesInView: number; notices: string[] } {
  const cells = ground.places.length;
  const given = scenario.traffic.loadMbps;
  const wanted = given === null || orbits.isWindow ? Math.round(CELL_INSTANTS / cells) : 0;
  const instants = Math.max(LEAST_INSTANTS, Math.min(MOST_INSTANTS, wanted));
  // Not the episode's length, so that a shorter episode has the same load.
  const spanMs = Math.max(orbits.startSpreadMs, MS_PER_HOUR);
  const supplies: Float64Array[] = [];
  let covered = 0;
  let mostSatellitesInView = 0;
  for (let instant = 0; instant < instants; instant++) {
    // Steps of the golden ratio beat with no orbit's period.
    links.moveTo(orbits.startMs + (((instant * (Math.sqrt(5) - 1)) / 2) % 1) * spanMs);
    for (let cell = 0; cell < cells; cell++) if (links.satellite[cell * links.perCell] !== NONE) covered++;
    mostSatellitesInView = Math.max(mostSatellitesInView, new Set(links.satellite).add(NONE).size - 1);
    if (given === null) supplies.push(supplyMbps(scenario, ground, links, radio));
  }
  const loadMbps = given ?? pickLoadMbps(supplies, ground, radio);
  const load = `The load is ${(loadMbps / 1000).toLocaleString("en-US", { maximumSignificantDigits: 6 })} Gbit/s`;
  const { perSatellite } = scenario.handover;
  const lacksHandovers = covered > 0 && cells > HANDOVER_STEPS * perSatellite * mostSatellitesInView;
  const reason = supplies.some((supply) => supply.some(Boolean))
    ? `picked as one that this sky can nearly carry${lacksHandovers ? " but for the handover limit" : ""}`
    : "one channel for each cell";
  const start = formatTime(Math.round(orbits.startMs / 1000) * 1000);
  return {
    loadMbps,
    mostSatellitesInView,
    notices: [
      given === null
        ? `${load}, ${reason}. It follows the payload, the rain and the sky: to compare those, set traffic.loadMbps.`
        : `${load}. Set traffic.loadMbps for another.`,
      ...(lacksHandovers
        ? [
            `A satellite takes on at most ${counted(perSatellite, "new cell")} a step (handover.perSatellite), which is few ` +
              "for so many. The first step is free of that limit, so an episode of under 100 steps overstates the share served.",
          ]
        : []),
      ...(orbits.isWindow
        ? [`Seeds start within ${scenario.windowHours} h of ${start}.`]
        : oneInstantNotices(orbits)),
      ...coverageNotices(scenario, covered / (cells * instants), instants),
    ],
  };
}
