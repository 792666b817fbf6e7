// Every environment takes one spelling of a quantity. Two released another, which is what snapshots, results and
// `env.scenario` hold, so there the common spelling is turned into it.
import { InputError } from "../../runtime/errors.js";
import { isSettings, type Settings } from "./settings.js";

/** By environment, without its version. */
const SPELLINGS: Record<string, [group: string, common: string, stored: string][]> = {
  BeamFrequency: [["band", "frequencyGhz", "centreGhz"]],
  BeamPlacement: [
    ["link", "frequencyGhz", "frequencyGHz"],
    ["link", "bandwidthMhz", "bandwidthMHz"],
  ],
};

export function spellingsOf(id: string): [group: string, common: string, stored: string][] {
  const name = id.replace(/-v\d+$/, "");
  return Object.hasOwn(SPELLINGS, name) ? SPELLINGS[name] : [];
}

export function storedPath(id: string, path: string): string {
  const found = spellingsOf(id).find(([group, common]) => path === `${group}.${common}`);
  return found ? `${found[0]}.${found[2]}` : path;
}

/** Call it on each layer, so that a later one wins in either spelling. */
export function withStoredSpellings(id: string, layer: Settings): Settings {
  const settings = { ...layer };
  for (const [group, common, stored] of spellingsOf(id)) {
    const own = settings[group];
    if (!isSettings(own) || own[common] === undefined) continue;
    const { [common]: value, ...others } = own;
    if (own[stored] !== undefined && own[stored] !== value)
      throw new InputError(`${group}.${common} and ${group}.${stored} are one setting. Give only the first.`);
    settings[group] = { ...others, [stored]: value };
  }
  return settings;
}
