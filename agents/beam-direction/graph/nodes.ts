// The graph that the encoder reads: the users, each linked to its nearest, and then the satellites.
import type { DirectionObservation } from "../../../env/beam-direction/types.js";
import { distanceKm, RAD_PER_DEG, vectorAt, vectorsOf } from "../../../env/physics/geometry.js";
import { countOf, featureList } from "../../networks/gnn/features.js";
import type { NodeGraph } from "../../networks/gnn/task.js";
import type { Slot } from "../solver/slot.js";

export const NODE = featureList("isUser", "service", "strength", "relativeStrength", "alpha", "age");
export const NEIGHBOURS = 4;
export const LINK = featureList("distance", "coupling");
const [NODE_FEATURES, LINK_FEATURES] = [NODE, LINK].map(countOf);
/** Of the mean user's service to come, the share that any one user is taken to be sure of. */
const TRUSTED_SHARE = 0.25;
/** In bit/s/Hz, until something has been delivered. */
const FIRST_GUESS_EFFICIENCY = 4;

export class Nodes {
  private readonly graph: NodeGraph;
  /** [users, neighbours] */
  private readonly apartKm: Float64Array;
  private userLatLonDeg = new Float64Array(0);

  constructor(private readonly slot: Slot) {
    const nodeCount = slot.users + slot.env.facts.satellites;
    this.graph = {
      nodeCount,
      features: new Float32Array(nodeCount * NODE_FEATURES),
      neighbours: new Int32Array(nodeCount * NEIGHBOURS),
      links: new Float32Array(nodeCount * NEIGHBOURS * LINK_FEATURES),
    };
    this.apartKm = new Float64Array(slot.users * NEIGHBOURS);
  }

  /** Moves the slot to the observation's, and describes it. */
  enter({ userLatLonDeg, satelliteTrackKm, deliveredMbit, slot: [index] }: DirectionObservation): NodeGraph {
    const { slot, graph } = this;
    const { channel, users, env } = slot;
    if (userLatLonDeg.some((deg, at) => deg !== this.userLatLonDeg[at])) {
      this.userLatLonDeg = userLatLonDeg.slice();
      channel.setUsers(userLatLonDeg);
      this.linkNearest();
    }
    const meanMbit = deliveredMbit.reduce((sum, mbit) => sum + mbit) / users;
    const toComeMbit = this.expectedMbit(meanMbit, index);
    slot.enter(
      satelliteTrackKm,
      index,
      deliveredMbit.map((mbit) => mbit + toComeMbit),
    );
    const write = (node: number, service: number, snrPerW: number, relativeStrength: number): void => {
      const row = graph.features.subarray(node * NODE_FEATURES);
      row[NODE.isUser] = node < users ? 1 : -1;
      row[NODE.service] = service;
      row[NODE.strength] = Math.log1p(snrPerW * slot.equalPowerW) / 10;
      row[NODE.relativeStrength] = relativeStrength;
      row[NODE.alpha] = env.scenario.alpha;
      row[NODE.age] = 1 / (1 + index);
    };
    const meanSnr = new Float64Array(env.facts.satellites);
    for (let user = 0; user < users; user++) {
      let [bestSnr, nearest] = [0, 0];
      for (let satellite = 0; satellite < meanSnr.length; satellite++) {
        const snr = channel.peakSnrPerW[satellite * users + user] * channel.visible[satellite * users + user];
        meanSnr[satellite] += snr / users;
        if (snr > bestSnr) [bestSnr, nearest] = [snr, satellite];
      }
      const service = Math.log((deliveredMbit[user] + 0.1 * meanMbit + 1e-9) / (1.1 * meanMbit + 1e-9));
      write(user, service, bestSnr, 0);
      const rangeKm = distanceKm(vectorAt(channel.satelliteKm, nearest), vectorAt(channel.userKm, user));
      const beamRadiusKm = rangeKm * env.facts.antenna.halfBeamwidthDeg * RAD_PER_DEG;
      for (let link = user * NEIGHBOURS; link < (user + 1) * NEIGHBOURS; link++) {
        const radii = Math.min(20, this.apartKm[link] / beamRadiusKm);
        graph.links[link * LINK_FEATURES + LINK.distance] = Math.log1p(radii);
        graph.links[link * LINK_FEATURES + LINK.coupling] = 1 / (1 + (radii * radii) / 4);
      }
    }
    const topSnr = Math.max(Number.MIN_VALUE, ...meanSnr);
    for (const [satellite, snr] of meanSnr.entries()) write(users + satellite, 0, snr, snr / topSnr);
    return graph;
  }

  /** What each user can count on from later slots. Without it a user's first bits would seem infinitely valuable. */
  private expectedMbit(meanMbit: number, index: number): number {
    const { users, beams, subchannels, maxPerUser, env } = this.slot;
    const evenShare = Math.min(maxPerUser, (beams * subchannels) / users);
    const perSlotMbit =
      index > 0 ? meanMbit / index : FIRST_GUESS_EFFICIENCY * evenShare * env.facts.mbitPerEfficiency;
    // Looking further ahead than one has come would put off fairness for most of a long episode.
    const slots = Math.min(env.scenario.steps - 1 - index, Math.max(index, env.scenario.periodSlots));
    return TRUSTED_SHARE * perSlotMbit * Math.max(0, slots);
  }

  private linkNearest(): void {
    const { apartKm } = this;
    const { neighbours } = this.graph;
    const usersKm = vectorsOf(this.slot.channel.userKm);
    neighbours.fill(-1);
    apartKm.fill(Infinity);
    usersKm.forEach((ownKm, user) => {
      const [first, last] = [user * NEIGHBOURS, (user + 1) * NEIGHBOURS - 1];
      for (let other = 0; other < usersKm.length; other++) {
        if (other === user || Math.abs(ownKm[0] - usersKm[other][0]) >= apartKm[last]) continue;
        const km = distanceKm(ownKm, usersKm[other]);
        if (km >= apartKm[last]) continue;
        let place = last;
        for (; place > first && apartKm[place - 1] > km; place--) {
          apartKm[place] = apartKm[place - 1];
          neighbours[place] = neighbours[place - 1];
        }
        apartKm[place] = km;
        neighbours[place] = other;
      }
    });
  }
}
