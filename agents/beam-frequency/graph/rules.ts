// The fixed rules of `decoder-only`, chosen on validation seeds.
import { type EdgeRule, firstCandidate } from "../../networks/gnn/decoder-only.js";
import { RELEASE_EDGE } from "./user-edges.js";

/** Keeps every channel that has power. */
export const channelRule: EdgeRule = firstCandidate;

/** Releases the least valuable beam, and each in turn. */
const releaseRule: EdgeRule = (features, at) =>
  -(features[at + RELEASE_EDGE.value] + 0.6 * features[at + RELEASE_EDGE.releases]);

export const rules: EdgeRule[] = [channelRule, firstCandidate, releaseRule];
