// All that follows from a scenario alone: its files, read once, and its facts.
import { InputError } from "../../../runtime/errors.js";
import { groundDistanceKm, toEcefKm } from "../../physics/geometry.js";
import { fromDb, noisePowerW } from "../../physics/link.js";
import { applyLinkBudget, type Radio } from "../../physics/multibeam.js";
import { citiesInArea } from "../../scenario/cities.js";
import type { Disc } from "../../scenario/layouts.js";
import { loadOrbits, type Orbits, typicalAltitudeKm } from "../../scenario/orbits.js";
import { createAntenna, createRateModel } from "../../scenario/physics-fields.js";
import { type FileRows, type Place, placesInArea } from "../../scenario/places.js";
import { oneInstantNotices } from "../../scenario/sky-notices.js";
import { overloadedRowNotices, spreadPlaces } from "../../scenario/spread.js";
import { type Arrivals, createArrivals } from "../../traffic/arrivals.js";
import type { BeamFrequencyScenario } from "../scenarios.js";
import type { BeamFrequencyFacts } from "../types.js";
import { planSites, type SitePlan } from "./sites.js";

/** Small enough for one high satellite to cover it all. */
const FIXED_AREA_RADIUS_KM = 500;
/** The queues keep a count for each user and slot of the time to live. */
const MAX_QUEUE_CELLS = 50_000_000;
const MAX_SPREAD_USERS = 50_000;

export interface Setting {
  scenario: BeamFrequencyScenario;
  facts: BeamFrequencyFacts;
  orbits: Orbits;
  /** Absent when each seed draws its own. */
  area: Disc | undefined;
  places: Place[] | undefined;
  sitePlans: SitePlan[];
  arrivals: Arrivals;
  notices: string[];
}

type Ground = Pick<Setting, "area" | "places" | "notices"> & { fileRows?: FileRows };

/** How many slots pass between two advances of the orbits and the attenuation. */
export function intervalSlotsOf({ geometryIntervalMs, slotMs }: BeamFrequencyScenario): number {
  return Math.max(1, Math.round(geometryIntervalMs / slotMs));
}

function createRadio(scenario: BeamFrequencyScenario): Radio {
  const { centreGhz, channels, channelWidthMhz } = scenario.band;
  const [centreHz, channelWidthHz] = [centreGhz * 1e9, channelWidthMhz * 1e6];
  return {
    satelliteAntenna: createAntenna(scenario.satelliteAntenna, centreHz),
    terminalAntenna: createAntenna(scenario.terminalAntenna, centreHz),
    channelHz: Array.from(
      { length: channels },
      (_, m) => centreHz + (m - (channels - 1) / 2) * channelWidthHz,
    ),
    channelWidthHz,
    noiseW: noisePowerW(scenario.noiseTemperatureK, channelWidthHz),
    rateModel: { ...createRateModel(scenario.rateModel) },
  };
}

function loadGround({ area, users }: BeamFrequencyScenario): Ground {
  const radiusKm = area.radiusKm ?? FIXED_AREA_RADIUS_KM;
  if (users.file) {
    const { centre, ...rows } = placesInArea(users.file, area.centre, radiusKm, users.columns);
    return { area: { ...centre, radiusKm }, ...rows };
  }
  if (!area.centre) {
    if (users.cities) throw new InputError("users.cities needs a place: set area.centre (--at LAT,LON).");
    return { area: undefined, places: undefined, notices: [] };
  }
  const cities = users.cities ? citiesInArea(area.centre, radiusKm) : { places: undefined, notices: [] };
  return { area: { ...area.centre, radiusKm }, ...cities };
}

/** The area grows to hold any terminal that spreading puts past its edge. */
function spreadGround({ users, traffic }: BeamFrequencyScenario, ground: Ground): Ground {
  const { area } = ground;
  if (!area || !ground.places || users.maxLoadMbps === null) return ground;
  const { places, notices } = spreadPlaces(ground.places, traffic, { ...users, most: MAX_SPREAD_USERS });
  const radiusKm = places.reduce(
    (most, place) => Math.max(most, groundDistanceKm(place, area)),
    area.radiusKm,
  );
  return { area: { ...area, radiusKm }, places, notices: [...ground.notices, ...notices] };
}

/** From straight above, with no fading and no other beam. */
function mostBeamMbps(facts: BeamFrequencyFacts, orbits: Orbits): number {
  const { radio, channelsPerBeam } = facts;
  const point = { latDeg: 0, lonDeg: 0 };
  const snrPerW = new Float64Array(1).fill(1);
  applyLinkBudget(radio, toEcefKm(point), toEcefKm(point, typicalAltitudeKm(orbits)), [], snrPerW);
  const powerW = Math.min(facts.powerCapW, facts.powerBudgetW / channelsPerBeam);
  return (channelsPerBeam * radio.channelWidthHz * radio.rateModel.efficiency(snrPerW[0] * powerW)) / 1e6;
}

export function loadSetting(scenario: BeamFrequencyScenario): Setting {
  const { band, power, slotMs } = scenario;
  const radio = createRadio(scenario);
  const orbits = loadOrbits(scenario.constellation, scenario.time, scenario.windowHours);
  const ground = spreadGround(scenario, loadGround(scenario));
  const weights = ground.places?.map(({ weight }) => weight) ?? new Array(scenario.users.count).fill(1);
  if (weights.length * scenario.timeToLiveSlots > MAX_QUEUE_CELLS) {
    throw new InputError(
      `${weights.length} users times a timeToLiveSlots of ${scenario.timeToLiveSlots} is over the limit ` +
        `of ${MAX_QUEUE_CELLS}. Lower one of them.`,
    );
  }
  const arrivals = createArrivals(scenario.traffic, weights, slotMs, ground.fileRows, scenario.steps);
  const sites = planSites(scenario, radio, ground.area);
  const facts: BeamFrequencyFacts = {
    users: weights.length,
    satellites: scenario.servingSatellites,
    beamsPerSatellite: scenario.beams,
    beams: scenario.servingSatellites * scenario.beams,
    channels: band.channels,
    channelsPerBeam: Math.min(band.channels, band.channelsPerBeam),
    sites: sites.plans.length,
    powerBudgetW: power.totalW,
    powerCapW: (fromDb(power.eirpDensityDbwPerMhz) * band.channelWidthMhz) / radio.satelliteAntenna.gain(1),
    slotMs,
    packetBits: Math.round(scenario.traffic.packetKbit * 1000),
    meanPacketsPerSlot: arrivals.meanPacketsPerStep.slice(),
    radio,
    // The list itself is cached for other environments.
    constellation: orbits.satellites.map((satellite) => ({ ...satellite })),
  };
  const notices = [...orbits.notices, ...ground.notices, ...sites.notices, ...arrivals.notices];
  notices.push(...oneInstantNotices(orbits));
  if (ground.places) {
    const meanMbps = facts.meanPacketsPerSlot.map((packets) => (packets * facts.packetBits) / slotMs / 1000);
    notices.push(...overloadedRowNotices(ground.places, meanMbps, mostBeamMbps(facts, orbits)));
  }
  const busiestPackets = facts.meanPacketsPerSlot.reduce((most, mean) => Math.max(most, mean), 0);
  if (busiestPackets > scenario.bufferPackets) {
    notices.push(
      `The busiest user gets about ${Math.round(busiestPackets)} packets a slot, but a buffer holds ` +
        `${scenario.bufferPackets}, so every agent drops the rest. Raise bufferPackets or traffic.packetKbit.`,
    );
  }
  return { ...ground, scenario, facts, orbits, sitePlans: sites.plans, arrivals, notices };
}
