// What a disc leaves behind: a user far from all other uncovered users will cost a position of its own.
import { chordOf, squaredChord } from "../../../env/beam-placement/model/sphere.js";
import { vectorAt } from "../../../env/physics/geometry.js";
import type { DiscProblem } from "../solver/discs.js";
import type { Surroundings } from "./nodes.js";

/** Sets of users are the bits of an integer. */
const MOST_USERS = 30;
/** The distances within which users keep each other company, in greatest radii. */
const COMPANY_RADII = [0.5, 0.9, 1.4];

export interface Remainder {
  /** The member farthest from the seed, and the nearest user left out; else the seed. */
  ends: [number, number];
  /** From the seed to the nearest and the third nearest user left out, in greatest radii. */
  radiiToNext: number[];
  /** [COMPANY_RADII] how many fewer groups the uncovered users form. */
  groupsSaved: number[];
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The seed and the uncovered users nearest to it. */
export class Locality {
  private readonly users: number[];
  /** [COMPANY_RADII, users] each user's company, itself included. */
  private readonly company: number[][];
  /** [COMPANY_RADII] */
  private readonly groupsNow: number[];
  private readonly radius: number;

  constructor(
    private readonly problem: DiscProblem,
    private readonly about: Surroundings,
  ) {
    const { up } = problem;
    const users = [about.seed, ...about.near.slice(0, MOST_USERS - 1)];
    const points = users.map((user) => vectorAt(up, user));
    this.users = users;
    this.radius = chordOf(problem.maxRadiusKm);
    this.company = COMPANY_RADII.map((radii) => {
      const square = (radii * this.radius) ** 2;
      return points.map((point) =>
        users.reduce((bits, other, at) => bits | (Number(squaredChord(point, up, other) <= square) << at), 0),
      );
    });
    this.groupsNow = this.groupsIn(2 ** users.length - 1);
  }

  without(members: readonly number[]): Remainder {
    const { up } = this.problem;
    const { seed, near } = this.about;
    const seedPoint = vectorAt(up, seed);
    const taken = new Set(members);
    const left = near.filter((user) => !taken.has(user));
    const radiiOut = (at: number): number =>
      at < left.length ? Math.sqrt(squaredChord(seedPoint, up, left[at])) / this.radius : 2;
    const leftBits = this.users.reduce((bits, user, at) => bits | (Number(!taken.has(user)) << at), 0);
    const groupsSaved = this.groupsIn(leftBits).map((groups, scale) => this.groupsNow[scale] - groups);
    return {
      ends: [near.findLast((user) => taken.has(user)) ?? seed, left[0] ?? seed],
      radiiToNext: [radiiOut(0), radiiOut(2)],
      groupsSaved,
    };
  }

  /** [COMPANY_RADII] a smooth count of the groups that some users form: each counts as 1 over its company. */
  private groupsIn(bits: number): number[] {
    return this.company.map((sets) =>
      sets.reduce((sum, set, at) => ((bits >> at) & 1 ? sum + 1 / countBits(set & bits) : sum), 0),
    );
  }
}
