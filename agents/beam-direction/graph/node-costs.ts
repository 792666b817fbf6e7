// The long view: what each user's utility should count for in this slot, given the slots to come.
import type { DirectionObservation } from "../../../env/beam-direction/types.js";
import { distanceKm, vectorAt } from "../../../env/physics/geometry.js";
import { clip, countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph, NodeNetwork } from "../../networks/gnn/task.js";
import type { Slot } from "../solver/slot.js";
import { LINK, NEIGHBOURS, NODE } from "./nodes.js";

export const COST_NODE = featureList("one", "service", "lateService", "progress", "receding");
export const COST = featureList("logWeight");
const [FEATURES, NODE_FEATURES, LINK_FEATURES] = [COST_NODE, NODE, LINK].map(countOf);
/** Utility is flat near its optimum, so useful weights are near 1. */
const COST_SCALE = 0.25;

/** Sets the slot's weights, from the users and links of the encoder's graph. Without `costNetwork` they are 1. */
export function setWeights(
  { users, weight, channel, env }: Slot,
  graph: NodeGraph,
  { satelliteTrackKm, slot: [index] }: DirectionObservation,
  costNetwork: NodeNetwork | undefined,
): void {
  weight.fill(1);
  if (!costNetwork) return;
  const { satellites } = env.facts;
  const { steps, periodSlots } = env.scenario;
  const progress = index / steps;
  const [now, end] = [index % periodSlots, periodSlots - 1];
  const nearestKm = (user: number, slot: number): number => {
    let least = Infinity;
    for (let at = slot * satellites; at < (slot + 1) * satellites; at++)
      least = Math.min(least, distanceKm(vectorAt(satelliteTrackKm, at), vectorAt(channel.userKm, user)));
    return least;
  };
  const features = new Float32Array(users * FEATURES);
  for (let user = 0, at = 0; user < users; user++, at += FEATURES) {
    const service = graph.features[user * NODE_FEATURES + NODE.service];
    features[at + COST_NODE.one] = 1;
    features[at + COST_NODE.service] = service;
    features[at + COST_NODE.lateService] = service * (2 * progress - 1);
    features[at + COST_NODE.progress] = 2 * progress - 1;
    features[at + COST_NODE.receding] = clip(
      4 * Math.log(nearestKm(user, end) / nearestKm(user, now)),
      -2,
      2,
    );
  }
  const links = new Float32Array(users * NEIGHBOURS).map(
    (_, link) => graph.links[link * LINK_FEATURES + LINK.coupling] / 2,
  );
  const costs = costNetwork.forward({ nodeCount: users, features, neighbours: graph.neighbours, links });
  for (let user = 0; user < users; user++) weight[user] = Math.exp(clip(COST_SCALE * costs[user], -2, 2));
}
