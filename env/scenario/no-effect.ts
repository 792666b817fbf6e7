// Settings that other settings switch off. A rule holds in every built-in environment that has its settings, and a
// test holds the rules to the simulators. A limit that merely does not bind has no rule.
import type { EnvDefinition } from "../core/definition.js";
import { layersOf } from "./layers.js";
import type { AntennaSettings } from "./physics-fields.js";
import { isSettings, splitPath, valueAt } from "./settings.js";

/** A setting's value by its path; undefined if the environment has no such setting. */
type Reader = (path: string) => unknown;

/** Paths, of which a group's stands for all in it, and why they have no effect; false if they have one. */
type Rule = [paths: string, reason: (at: Reader, id: string) => string | false];

function when(path: string, ...values: unknown[]): Rule[1] {
  return (at) => values.includes(at(path)) && `${path} is ${at(path)}`;
}

function unless(path: string, ...values: unknown[]): Rule[1] {
  return (at) =>
    at(path) !== undefined &&
    !values.includes(at(path)) &&
    `${path} is ${at(path)}, not ${values.join(" or ")}`;
}

function whenSet(path: string): Rule[1] {
  return (at) => at(path) !== undefined && at(path) !== null && `${path} takes its place`;
}

function whenUnset(path: string): Rule[1] {
  return (at) => at(path) === null && `${path} is not set`;
}

function only(name: string, reason: Rule[1]): Rule[1] {
  return (at, id) => id.startsWith(name) && reason(at, id);
}

function antennaRules(antenna: string): Rule[] {
  const patternIsNot = (...patterns: AntennaSettings["pattern"][]): Rule[1] =>
    unless(`${antenna}.pattern`, ...patterns);
  const sizedBy =
    (...patterns: AntennaSettings["pattern"][]): Rule[1] =>
    (at, id) =>
      patterns.includes(at(`${antenna}.pattern`) as never) && whenSet(`${antenna}.diameterM`)(at, id);
  return [
    [`${antenna}.sideLobeEdgeDeg`, patternIsNot("flat-top-satellite", "flat-top-terminal")],
    [`${antenna}.floorDbi`, patternIsNot("flat-top-satellite", "flat-top-terminal", "itu-s1528")],
    [`${antenna}.dropDb`, patternIsNot("two-level")],
    [`${antenna}.diameterM`, patternIsNot("itu-s465", "itu-s1428", "3gpp-aperture")],
    [`${antenna}.halfBeamwidthDeg`, when(`${antenna}.pattern`, "itu-s465", "itu-s1428")],
    [`${antenna}.halfBeamwidthDeg`, sizedBy("3gpp-aperture")],
    [`${antenna}.peakGainDbi`, sizedBy("itu-s465", "itu-s1428")],
  ];
}

/** For a link whose SNR does not come from this antenna's gain. */
function onlyShapeCounts(at: Reader, antenna: string): string | false {
  const pattern = at(`${antenna}.pattern`) as string;
  const isRelative = ["two-level", "bessel", "3gpp-aperture"].includes(pattern) && !at("sharing.enabled");
  return (
    isRelative && `the link's own settings give the SNR, and ${pattern}'s shape does not follow the gain`
  );
}

const DRAWN_USERS = "users.{count,clusters,clusteredShare,clusterSigmaKm,clusterRadiusKm}";

const RULES: Rule[] = [
  ...antennaRules("satelliteAntenna"),
  ...antennaRules("terminalAntenna"),
  [
    "constellation.{planes,satellitesPerPlane,altitudeKm,inclinationDeg,phasing,pattern,shells}",
    whenSet("constellation.file"),
  ],
  ["rain.{heightKm,percentOfTime,polarisationTiltDeg}", when("rain.rateMmPerH", 0)],

  ["users.columns", whenUnset("users.file")],
  [`${DRAWN_USERS} users.{cities,country} cells.{rows,columns}`, whenSet("users.file")],
  [DRAWN_USERS, when("users.cities", true)],
  ["users.{clusteredShare,clusterSigmaKm,clusterRadiusKm}", when("users.clusters", 0)],
  ["users.maxLoadMbps", (at, id) => !at("users.cities") && whenUnset("users.file")(at, id)],
  ["users.spacingKm", whenUnset("users.maxLoadMbps")],

  ["traffic.{meanOnMs,meanOffMs}", unless("traffic.model", "on-off", "pareto")],
  ["traffic.paretoShape", unless("traffic.model", "pareto")],
  ["traffic.{file,randomStart}", unless("traffic.model", "trace")],
  ["traffic.loadMbps", when("traffic.model", "trace")],

  ["link.{eirpDensityDbwPerMhz,noiseTemperatureK}", when("link.snrFromRange", false)],
  [
    "link.frequencyGhz",
    (at) =>
      at("link.snrFromRange") === false &&
      !at("sharing.enabled") &&
      at("rain.rateMmPerH") === 0 &&
      !at("satelliteAntenna.diameterM") &&
      !at("terminalAntenna.diameterM") &&
      "the SNR is fixed (link.snrFromRange), with no rain and no antenna's diameter",
  ],
  [
    "satelliteAntenna.peakGainDbi",
    (at) => at("link.snrFromRange") !== undefined && onlyShapeCounts(at, "satelliteAntenna"),
  ],
  [
    "terminalAntenna.peakGainDbi",
    (at) =>
      (at("link.snrFromRange") === false || typeof at("link.gOverTDbPerK") === "number") &&
      onlyShapeCounts(at, "terminalAntenna"),
  ],
  ["area.radiusKm", (at, id) => at("cells.rows") !== undefined && whenUnset("users.file")(at, id)],
  [
    "demand",
    (at, id) =>
      at("cells.rows") !== undefined &&
      (whenSet("users.file")(at, id) || when("traffic.model", "trace")(at, id)),
  ],
  ["demand.seed", when("demand.spread", 1)],
  [
    "sharing.{bandwidthMhz,clustersPerCell,clusterRadiusKm,clusterSpacingKm,minLoad,maxLoad,maxInrDb,handheldGainDbi,terminalGainDbi}",
    when("sharing.enabled", false),
  ],

  ["fading.{speedKmPerH,clear,shadowed,correlationM,multipathDb}", unless("fading.model", "mobile")],
  ["fading.correlationMs", when("fading.logSigma", 0)],
  [
    "linkAdaptation.{targetBlockErrorRate,stepDb,initialMarginDb,roundTripMs}",
    unless("linkAdaptation.model", "olla"),
  ],
  ["protectedSites.columns", whenUnset("protectedSites.file")],
  ["protectedSites.count", whenSet("protectedSites.file")],
  [
    "protectedSites.{kind,channel,telescopeLimitDbwM2,telescopeBandwidthMhz,dishDiameterM,limitSum}",
    (at, id) => at("protectedSites.file") === null && when("protectedSites.count", 0)(at, id),
  ],
  [
    "protectedSites.{telescopeLimitDbwM2,telescopeBandwidthMhz}",
    (at, id) => at("protectedSites.file") === null && unless("protectedSites.kind", "telescope")(at, id),
  ],
  [
    "protectedSites.dishDiameterM",
    (at, id) => at("protectedSites.file") === null && unless("protectedSites.kind", "geostationary")(at, id),
  ],

  ["area.radiusKm", only("BeamConstellation", whenUnset("area.centre"))],
  ["traffic.peakHour", (at, id) => !at("traffic.busyHour") && when("traffic.dailySwing", 0)(at, id)],
  ["traffic.correlationMs", when("traffic.noiseSigma", 0)],
  ["payload.crossPolarDb", when("payload.polarisations", 1)],
  ["link.noiseTemperatureK", whenSet("link.gOverTDbPerK")],
  ["users.countOnce", (at, id) => at("neighbours.load") === 0 && whenSet("users.file")(at, id)],
];

/** "a.{b,c} d" is a.b, a.c and d. */
function expand(paths: string): string[] {
  return paths.split(" ").flatMap((path) => {
    const [, group, keys] = /^(.*)\{(.*)\}$/.exec(path) ?? [];
    return keys ? keys.split(",").map((key) => group + key) : path;
  });
}

const EXPANDED = RULES.map(([paths, reason]) => ({ paths: expand(paths), reason }));

/** Why a setting has no effect in this scenario of a built-in environment; undefined if no rule says so. */
export function whyNoEffect(id: string, scenario: unknown, path: string): string | undefined {
  const dotted = `${splitPath(path).join(".")}.`;
  const at: Reader = (other) => valueAt(scenario, other.split("."));
  for (const { paths, reason } of EXPANDED) {
    const text = paths.some((each) => dotted.startsWith(`${each}.`)) && reason(at, id);
    if (text) return text;
  }
  return undefined;
}

function changedPaths(tree: unknown, base: unknown, path: string[] = []): string[] {
  if (isSettings(tree) && isSettings(base))
    return Object.keys(tree).flatMap((key) => changedPaths(tree[key], base[key], [...path, key]));
  return tree === null || JSON.stringify(tree) === JSON.stringify(base) ? [] : [path.join(".")];
}

/** For each setting that the user changed from the preset, and that has no effect. */
export function noEffectNotices(
  definition: EnvDefinition,
  source: string | object,
  scenario: unknown,
): string[] {
  const preset = definition.schema.safeParse(layersOf(definition, source)[0].settings).data ?? scenario;
  const byReason = new Map<string, string[]>();
  for (const path of changedPaths(scenario, preset)) {
    const reason = whyNoEffect(definition.id, scenario, path);
    if (reason) byReason.set(reason, [...(byReason.get(reason) ?? []), path]);
  }
  return [...byReason].map(
    ([reason, paths]) => `${paths.join(", ")} ${paths.length > 1 ? "have" : "has"} no effect, as ${reason}.`,
  );
}
