import { NONE } from "../core/none.js";
import { pendingBoxes } from "../core/plan-lead.js";
import { Box, Dict } from "../core/spaces.js";
import { MARGIN_RANGE_DB } from "./model/link-adaptation.js";
import type { Setting } from "./model/setting.js";
import type { BeamFrequencyAction, BeamFrequencyFacts, BeamFrequencyObservation } from "./types.js";

export function observationSpaceOf({ facts, scenario }: Setting): Dict<BeamFrequencyObservation> {
  const { users, satellites, channels, sites } = facts;
  const amounts = (shape: number[], high = Infinity): Box => new Box("float64", shape, 0, high);
  const positions = (count: number): Box => new Box("float64", [count, 3], -Infinity, Infinity);
  const { csi, bufferPackets, timeToLiveSlots } = scenario;
  const losesBlocks = scenario.linkAdaptation.model === "olla";
  // Lost blocks come back to a buffer that may have filled again.
  const mostPackets = losesBlocks ? Math.min(2 ** 31 - 1, bufferPackets * timeToLiveSlots) : bufferPackets;
  return new Dict<BeamFrequencyObservation>({
    slot: new Box("int32", [1], 0, scenario.steps),
    queueBits: amounts([users], mostPackets * facts.packetBits),
    queuePackets: new Box("int32", [users], 0, mostPackets),
    headWaitMs: amounts([users], timeToLiveSlots * scenario.slotMs),
    sentBits: amounts([users]),
    userSatellite: new Box("int32", [users], NONE, satellites - 1),
    userEcefKm: positions(users),
    satelliteEcefKm: positions(satellites),
    sinrPerW: amounts([users, channels]),
    epfdSharePerW: amounts([sites, users]),
    siteChannel: new Box("int32", [sites], 0, channels - 1),
    ...((csi.periodSlots > 1 || csi.delaySlots > 0) && {
      reportAgeMs: amounts([users], (csi.periodSlots - 1 + csi.delaySlots) * scenario.slotMs),
    }),
    ...(csi.errorDb > 0 && {
      filteredSinrPerW: amounts([users, channels]),
      filteredErrorDb: amounts([users]),
    }),
    ...(losesBlocks && {
      linkMarginDb: new Box("float64", [users], MARGIN_RANGE_DB.least, MARGIN_RANGE_DB.most),
      inFlightBits: amounts([users]),
    }),
    ...pendingBoxes(actionSpaceOf(facts), scenario.planLeadSteps),
  });
}

export function actionSpaceOf(facts: BeamFrequencyFacts): Dict<BeamFrequencyAction> {
  return new Dict<BeamFrequencyAction>({
    beamUser: new Box("int32", [facts.beams], NONE, facts.users - 1),
    powerW: new Box("float64", [facts.beams, facts.channels], 0, facts.powerCapW),
  });
}
