// Protected sites: radio telescopes and geostationary earth stations.
import { alternatives, InputError } from "../../../runtime/errors.js";
import type { Random } from "../../core/random.js";
import type { Antenna } from "../../physics/antennas.js";
import { article22Limit, type EpfdLimit } from "../../physics/article22.js";
import { type GeoPoint, groundDistanceKm, offsetPoint, toEcefKm, type Vec3 } from "../../physics/geometry.js";
import { ituS1428 } from "../../physics/itu-antennas.js";
import { fromDb } from "../../physics/link.js";
import type { Radio, Victim } from "../../physics/multibeam.js";
import { type Disc, drawInDisc, type OffsetKm } from "../../scenario/layouts.js";
import { type Place, readSites } from "../../scenario/places.js";
import type { BeamFrequencyScenario } from "../scenarios.js";

const GEOSTATIONARY_ALTITUDE_KM = 35_786;
/** A satellite over the area is above the horizon of sites about this far outside it. */
const SITE_REACH_KM = 2500;
const MAX_SITES = 1000;
/** A drawn telescope points at a spot this high, within this distance: above about 20° of elevation. */
const TELESCOPE_AIM = { heightKm: 10, radiusKm: 27 };
const DRAWN_SITES =
  "Each protected site is a drawn one, placed at random for each seed. " +
  "Give real ones with protectedSites.file, or have none with protectedSites.count=0.";
const KINDS = ["telescope", "geostationary"] as const;

type SiteKind = (typeof KINDS)[number];

/** What the scenario fixes of a site. */
export interface SitePlan {
  name: string;
  kind: SiteKind;
  /** Absent when each seed draws it. */
  point: GeoPoint | undefined;
  /** Each seed draws one. */
  options: { channel: number; antenna: Antenna; limit: EpfdLimit }[];
}

export interface ProtectedSite extends Victim {
  name: string;
  point: GeoPoint;
  channel: number;
  limit: EpfdLimit;
  /** What no serving satellite may ever exceed: the top of the curve. */
  limitWPerM2: number;
}

function optionOn(
  channel: number,
  kind: SiteKind,
  { protectedSites: settings }: BeamFrequencyScenario,
  radio: Radio,
): SitePlan["options"] {
  if (kind === "telescope") {
    const levelDbwM2 = settings.telescopeLimitDbwM2;
    const limit = {
      name: "Telescope threshold",
      referenceBandwidthHz: settings.telescopeBandwidthMhz * 1e6,
      points: [0, 100].map((percentNotExceeded) => ({ levelDbwM2, percentNotExceeded })),
    };
    return [{ channel, antenna: radio.terminalAntenna, limit }];
  }
  const limit = article22Limit(radio.channelHz[channel], settings.dishDiameterM);
  return limit
    ? [{ channel, antenna: ituS1428(settings.dishDiameterM, radio.channelHz[channel]), limit }]
    : [];
}

function planSite(scenario: BeamFrequencyScenario, radio: Radio, index: number, place?: Place): SitePlan {
  const settings = scenario.protectedSites;
  const where = place ? `${settings.file}, site "${place.name}"` : "protectedSites";
  const kindText = place?.extra.kind?.trim().toLowerCase() || settings.kind;
  const kind = KINDS.find((known) => known === kindText);
  if (!kind) throw new InputError(`${where}: unknown kind "${kindText}". ${alternatives(kindText, KINDS)}`);
  const channelText = place?.extra.channel?.trim();
  const fixed = channelText ? Number(channelText.replace(",", ".")) : settings.channel;
  const channels = [...radio.channelHz.keys()].filter((channel) => fixed === null || channel === fixed);
  const last = radio.channelHz.length - 1;
  if (channels.length === 0)
    throw new InputError(`${where}: channel "${channelText}" must be from 0 to ${last}.`);
  const options = channels.flatMap((channel) => optionOn(channel, kind, scenario, radio));
  if (options.length === 0) {
    const ghz = channels.map((channel) => radio.channelHz[channel] / 1e9).join(", ");
    throw new InputError(
      `${where}: Article 22 has no EPFD limit at ${ghz} GHz. Choose another channel or band.`,
    );
  }
  return { name: place?.name ?? `${kind} ${index + 1}`, kind, point: place, options };
}

export function planSites(
  scenario: BeamFrequencyScenario,
  radio: Radio,
  area: Disc | undefined,
): { plans: SitePlan[]; notices: string[] } {
  const { file, count } = scenario.protectedSites;
  if (!file) {
    const isOnRealInput = count > 0 && (scenario.users.file ?? scenario.constellation.file) !== null;
    const plans = Array.from({ length: count }, (_, index) => planSite(scenario, radio, index));
    return { plans, notices: isOnRealInput ? [DRAWN_SITES] : [] };
  }
  if (!area) throw new InputError("protectedSites.file needs a fixed area: set area.centre (--at LAT,LON).");
  const { places, notices } = readSites(file, scenario.protectedSites.columns);
  const near = places.filter((place) => groundDistanceKm(place, area) <= area.radiusKm + SITE_REACH_KM);
  if (near.length > MAX_SITES) {
    throw new InputError(`${file}: ${near.length} sites are near the area, over the limit of ${MAX_SITES}.`);
  }
  notices.push(
    `${file}: protecting the ${near.length} of ${places.length} sites within ${SITE_REACH_KM} km of the area.`,
  );
  return { plans: near.map((place, index) => planSite(scenario, radio, index, place)), notices };
}

function drawAimKm(kind: SiteKind, point: GeoPoint, random: Random): Vec3 {
  if (kind === "geostationary")
    return toEcefKm({ latDeg: 0, lonDeg: point.lonDeg }, GEOSTATIONARY_ALTITUDE_KM);
  // Uniform over directions, so that low elevations are not favoured.
  const leastSine = TELESCOPE_AIM.heightKm / Math.hypot(TELESCOPE_AIM.heightKm, TELESCOPE_AIM.radiusKm);
  const outKm = TELESCOPE_AIM.heightKm / Math.tan(Math.asin(random.uniform(leastSine, 1)));
  const bearingRad = random.uniform(0, 2 * Math.PI);
  return toEcefKm(
    offsetPoint(point, outKm * Math.sin(bearingRad), outKm * Math.cos(bearingRad)),
    TELESCOPE_AIM.heightKm,
  );
}

export function drawSite(
  plan: SitePlan,
  area: Disc,
  random: Random,
  offset?: OffsetKm | null,
): ProtectedSite {
  const drawn = plan.point ?? drawInDisc(area, random);
  const { latDeg, lonDeg } = offset ? offsetPoint(area, ...offset) : drawn;
  const point = { latDeg, lonDeg };
  const { channel, antenna, limit } = random.pick(plan.options);
  return {
    name: plan.name,
    point,
    positionKm: toEcefKm(point),
    pointsAtKm: drawAimKm(plan.kind, point, random),
    antenna,
    channel,
    limit,
    referenceBandwidthHz: limit.referenceBandwidthHz,
    limitWPerM2: fromDb(Math.max(...limit.points.map(({ levelDbwM2 }) => levelDbwM2))),
  };
}

/** The share of `limitWPerM2` that may be reached all of the time, down to the 0.1 dB in which EPFD is counted. */
export function safeShareOfLimit({ limit, limitWPerM2 }: ProtectedSite): number {
  return fromDb(Math.floor(10 * limit.points[0].levelDbwM2 + 1e-6) / 10) / limitWPerM2;
}
