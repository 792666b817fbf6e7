// Orbital elements say where satellites are, and nothing of what they carry.
import type { Satellite } from "../physics/constellation.js";
import { counted } from "../scenario/text.js";
import {
  type ConstellationScenario,
  constellationPresets,
  constellationScenarioSchema,
} from "./scenarios.js";

type Payload = Pick<
  ConstellationScenario["payload"],
  "frequencyGhz" | "channels" | "channelWidthMhz" | "beamsPerChannel"
>;

interface Fleet {
  operator: string;
  names: RegExp;
  preset: string;
  /** Whether the preset's payload follows this operator's. */
  hasOwnPayload: boolean;
}

const FLEETS: Fleet[] = [
  { operator: "Starlink", names: /starlink/i, preset: "britain", hasOwnPayload: true },
  { operator: "OneWeb", names: /oneweb/i, preset: "oneweb", hasOwnPayload: true },
  { operator: "Kuiper", names: /kuiper/i, preset: "kuiper", hasOwnPayload: false },
];

function payloadOf(preset: string): Payload {
  return constellationScenarioSchema.parse(constellationPresets[preset].settings).payload;
}

function describe({ channels, channelWidthMhz, frequencyGhz, beamsPerChannel }: Payload): string {
  return `${counted(channels, "channel")} of ${channelWidthMhz} MHz at ${frequencyGhz} GHz, with ${counted(beamsPerChannel, "beam")} on each`;
}

/** Says which payload a file's satellites are given, and which preset fits their names. */
export function payloadNotices(
  { constellation, payload }: ConstellationScenario,
  satellites: readonly Satellite[],
): string[] {
  if (!constellation.file) return [];
  const isUsed = ({ preset }: Fleet): boolean => describe(payloadOf(preset)) === describe(payload);
  const model = FLEETS.find((fleet) => fleet.hasOwnPayload && isUsed(fleet));
  const sentences = [
    `Every satellite of the file is given ${model ? `a payload like ${model.operator}'s` : "the scenario's payload"}: ${describe(payload)}.`,
  ];
  const [{ fleet, count }] = FLEETS.map((each) => ({
    fleet: each,
    count: satellites.filter(({ name }) => each.names.test(name)).length,
  })).sort((a, b) => b.count - a.count);
  const ownSettings = "Set payload.* from the operator's data.";
  if (count === 0) {
    if (model) sentences.push(`No preset fits their names, such as ${satellites[0].name}. ${ownSettings}`);
    return [sentences.join(" ")];
  }
  if (count < satellites.length) {
    sentences.push(
      `Only ${count.toLocaleString("en-US")} of the ${counted(satellites.length, "satellite")} are ${fleet.operator}'s; ` +
        `to keep those alone, add --set constellation.includeNames=${fleet.operator}.`,
    );
  }
  if (model && model !== fleet) {
    sentences.push(
      fleet.hasOwnPayload
        ? `The names are ${fleet.operator}'s: for its payload, add --scenario ${fleet.preset}.`
        : `The names are ${fleet.operator}'s, which --scenario ${fleet.preset} fits, but that preset has no payload of its own. ${ownSettings}`,
    );
  }
  return [sentences.join(" ")];
}
