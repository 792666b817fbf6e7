import { NONE } from "../core/none.js";
import { Box, Dict } from "../core/spaces.js";
import type { Setting } from "./model/setting.js";
import type { BeamFrequencyAction, BeamFrequencyFacts, BeamFrequencyObservation } from "./types.js";

export function observationSpaceOf({ facts, scenario }: Setting): Dict<BeamFrequencyObservation> {
  const { users, satellites, channels, sites } = facts;
  const amounts = (shape: number[], high = Infinity): Box => new Box("float64", shape, 0, high);
  const positions = (count: number): Box => new Box("float64", [count, 3], -Infinity, Infinity);
  return new Dict<BeamFrequencyObservation>({
    slot: new Box("int32", [1], 0, scenario.steps),
    queueBits: amounts([users], scenario.bufferPackets * facts.packetBits),
    queuePackets: new Box("int32", [users], 0, scenario.bufferPackets),
    headWaitMs: amounts([users], scenario.timeToLiveSlots * scenario.slotMs),
    sentBits: amounts([users]),
    userSatellite: new Box("int32", [users], NONE, satellites - 1),
    userEcefKm: positions(users),
    satelliteEcefKm: positions(satellites),
    sinrPerW: amounts([users, channels]),
    epfdSharePerW: amounts([sites, users]),
    siteChannel: new Box("int32", [sites], 0, channels - 1),
  });
}

export function actionSpaceOf(facts: BeamFrequencyFacts): Dict<BeamFrequencyAction> {
  return new Dict<BeamFrequencyAction>({
    beamUser: new Box("int32", [facts.beams], NONE, facts.users - 1),
    powerW: new Box("float64", [facts.beams, facts.channels], 0, facts.powerCapW),
  });
}
