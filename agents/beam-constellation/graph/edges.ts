// A satellite's turn as edge generation: the network picks, one at a time, which cell of its list to serve next.
import type { ConstellationAction } from "../../../env/beam-constellation/types.js";
import { clip, countOf, featureList, saturate } from "../../networks/gnn/features.js";
import { type EdgeGenerator, STOP } from "../../networks/gnn/task.js";
import { AIM_SIZE } from "../solver/allocation.js";
import { MOST_LISTED, type Planner } from "../solver/planner.js";

export const EDGE = featureList(
  "one",
  "logScore",
  "isNew",
  "newLife",
  "heldLife",
  "logBeamsWanted",
  "rate",
  "lateness",
  "newCellsLeft",
  "crowding",
);

const FEATURES = countOf(EDGE);

export class Edges {
  /** [listed, FEATURES] */
  private readonly rows = new Float32Array(MOST_LISTED * FEATURES);
  /** [listed, AIM_SIZE] */
  private readonly aims = new Float64Array(MOST_LISTED * AIM_SIZE);
  /** [listed] the sum of the beam's gains towards the cells that this turn has served. */
  private readonly crowding = new Float64Array(MOST_LISTED);

  constructor(private readonly planner: Planner) {}

  /** `lateness` runs from 0 in the first round to 1 in the last. */
  takeTurn(
    seat: number,
    most: number,
    lateness: number,
    generator: EdgeGenerator,
    teacher?: ConstellationAction,
  ): void {
    const { planner, rows, aims, crowding } = this;
    const { allocation, listed, linkOf, cellOf } = planner;
    const count = planner.list(seat, most);
    let open: number[] = [];
    for (let place = 0; place < count; place++) {
      this.describe(seat, place, lateness);
      open.push(place);
    }
    while (open.length > 0) {
      const newCellsLeft =
        saturate(allocation.newCellsLeft[seat] / allocation.view.scenario.handover.perSatellite) - 0.5;
      generator.begin(0, open.length);
      const { features } = generator;
      for (const place of open) {
        const isTaught = teacher !== undefined && this.isUsedBy(teacher, listed[place]);
        const at = generator.addCandidate(allocation.cells + seat, cellOf[listed[place]], isTaught);
        for (let column = 0; column < EDGE.newCellsLeft; column++)
          features[at + column] = rows[place * FEATURES + column];
        features[at + EDGE.newCellsLeft] = rows[place * FEATURES + EDGE.isNew] * newCellsLeft;
        features[at + EDGE.crowding] = saturate((8 * crowding[place]) / allocation.channels);
      }
      const choice = generator.choose(true);
      if (choice === STOP) return;
      const chosen = open[choice];
      open.splice(choice, 1);
      if (planner.grow(listed[chosen]) === 0) continue;
      if (allocation.newCellsLeft[seat] === 0)
        open = open.filter((place) => allocation.mayUse(linkOf[listed[place]]));
      for (const place of open)
        crowding[place] += allocation.beamGain(aims, place * AIM_SIZE, aims, chosen * AIM_SIZE);
    }
  }

  private describe(seat: number, place: number, lateness: number): void {
    const { planner, rows } = this;
    const { allocation } = planner;
    const entry = planner.listed[place];
    const cell = planner.cellOf[entry];
    const link = planner.linkOf[entry];
    const isNew = Number(allocation.isNew(link));
    const life = 2 * planner.life[entry] - 1;
    const at = place * FEATURES;
    rows[at + EDGE.one] = 1;
    rows[at + EDGE.logScore] = clip(Math.log((4 * planner.scores[place]) / allocation.zenithMbps), -8, 4) / 2;
    rows[at + EDGE.isNew] = isNew;
    rows[at + EDGE.newLife] = isNew * life;
    rows[at + EDGE.heldLife] = (1 - isNew) * life;
    rows[at + EDGE.logBeamsWanted] =
      clip(Math.log(allocation.wantedMbps[cell] / allocation.linkMbps[link]), -4, 3) / 2;
    rows[at + EDGE.rate] = clip(6 * (allocation.linkMbps[link] / allocation.zenithMbps - 0.7), -3, 3);
    rows[at + EDGE.lateness] = 2 * lateness - 1;
    allocation.writeAim(seat, cell, this.aims, place * AIM_SIZE);
    this.crowding[place] = 0;
  }

  private isUsedBy(teacher: ConstellationAction, entry: number): boolean {
    const { allocation, cellOf, linkOf } = this.planner;
    const first = cellOf[entry] * allocation.channels;
    return teacher.link
      .subarray(first, first + allocation.channels)
      .includes(linkOf[entry] % allocation.links);
  }
}
