// One slot's graph of users and channels while a learner generates it, with the actions that may come next.
import type {
  BeamFrequencyAction,
  BeamFrequencyFacts,
  BeamFrequencyObservation,
  BeamFrequencyView,
} from "../../env/beam-frequency/types.js";
import { NONE } from "../../env/core/none.js";

/** The actions are user × channels + channel for one edge, then one for each user's every channel, then `end`. */
export class EdgeGraph {
  readonly end: number;
  /** [beams] in the order in which the users came. */
  readonly beamUser: Int32Array;
  /** [users, channels] */
  readonly edges: Uint8Array;
  /** [actions] 1 where allowed. */
  readonly mask: Uint8Array;
  /** The actions so far. */
  readonly taken: number[] = [];
  private readonly facts: BeamFrequencyFacts;
  private readonly needsData: boolean;

  constructor(
    { facts, scenario }: BeamFrequencyView,
    readonly observation: BeamFrequencyObservation,
  ) {
    this.facts = facts;
    // Data may yet arrive for a slot that is planned ahead.
    this.needsData = scenario.planLeadSteps === 0;
    const { users, channels, beams } = facts;
    this.end = users * (channels + 1);
    this.beamUser = new Int32Array(beams).fill(NONE);
    this.edges = new Uint8Array(users * channels);
    this.mask = new Uint8Array(this.end + 1);
    this.mask[this.end] = 1;
    for (let user = 0; user < users; user++)
      this.allow(user, observation.userSatellite[user] !== NONE && !this.isEmpty(user));
  }

  /** Takes an action that the mask allows, other than `end`. */
  add(action: number): void {
    const { users, channels, channelsPerBeam, beamsPerSatellite } = this.facts;
    const { userSatellite } = this.observation;
    const { beamUser, edges, mask } = this;
    const user = this.userOf(action);
    const row = edges.subarray(user * channels, (user + 1) * channels);
    if (action < edges.length) edges[action] = 1;
    else row.fill(1);
    mask[action] = 0;
    if (row.reduce((sum, edge) => sum + edge, 0) >= channelsPerBeam) this.allow(user, false);
    this.taken.push(action);
    if (beamUser.includes(user)) return;
    const beam = beamUser.indexOf(NONE, userSatellite[user] * beamsPerSatellite);
    beamUser[beam] = user;
    if ((beam + 1) % beamsPerSatellite > 0) return;
    for (let other = 0; other < users; other++)
      if (userSatellite[other] === userSatellite[user] && !beamUser.includes(other)) this.allow(other, false);
  }

  /** Why the mask forbids an action. */
  refusal(action: number): string {
    const user = this.userOf(action);
    if (this.observation.userSatellite[user] === NONE) return `user ${user} has no satellite`;
    if (this.isEmpty(user)) return `user ${user} has nothing to send`;
    if (!this.beamUser.includes(user)) return `no beam is left for user ${user}`;
    return `user ${user} has that channel already, or as many as a beam may use`;
  }

  /** [beams, channels] */
  channelMask(): Uint8Array {
    const { beams, channels } = this.facts;
    const mask = new Uint8Array(beams * channels);
    for (const [beam, user] of this.beamUser.entries())
      if (user !== NONE)
        mask.set(this.edges.subarray(user * channels, (user + 1) * channels), beam * channels);
    return mask;
  }

  userOf(action: number): number {
    const { length } = this.edges;
    return action < length ? Math.floor(action / this.facts.channels) : action - length;
  }

  private isEmpty(user: number): boolean {
    return this.needsData && this.observation.queueBits[user] === 0;
  }

  private allow(user: number, isAllowed: boolean): void {
    const { channels } = this.facts;
    this.mask.fill(Number(isAllowed), user * channels, (user + 1) * channels);
    this.mask[this.edges.length + user] = Number(isAllowed);
  }
}

/** The first action that `mask` allows and that adds an edge which `target` lights; if there is none, the end. */
export function nextEdge(
  { users, channels }: BeamFrequencyFacts,
  mask: Uint8Array,
  { beamUser, powerW }: BeamFrequencyAction,
): number {
  for (const [beam, user] of beamUser.entries()) {
    if (user === NONE) continue;
    const row = powerW.subarray(beam * channels, (beam + 1) * channels);
    const whole = users * channels + user;
    if (mask[whole] && row.every((watts) => watts > 0)) return whole;
    const channel = row.findIndex((watts, at) => watts > 0 && mask[user * channels + at] === 1);
    if (channel >= 0) return user * channels + channel;
  }
  return mask.length - 1;
}
