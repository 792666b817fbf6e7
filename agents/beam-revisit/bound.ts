import type { RevisitObservation, RevisitView } from "../../env/beam-revisit/types.js";

/**
 * A floor under this epoch's part of `revisitMs`, for any action: the cells' mean unlit time if there were no
 * interference. The most beams that can be lit at once is a maximum matching of cells to beams in view.
 */
export function revisitFloorMs({ scenario, facts }: RevisitView, observation: RevisitObservation): number {
  const { seats } = scenario.sky;
  const held: number[][] = Array.from({ length: seats }, () => []);
  const augment = (cell: number, tried: Set<number>): boolean =>
    held.some((cells, seat) => {
      if (tried.has(seat) || observation.elevationDeg[cell * seats + seat] === 0) return false;
      tried.add(seat);
      const beam =
        cells.length < scenario.beams ? cells.length : cells.findIndex((other) => augment(other, tried));
      if (beam >= 0) cells[beam] = cell;
      return beam >= 0;
    });
  const matched = facts.cells.places.filter((_, cell) => augment(cell, new Set())).length;
  return scenario.epochMs * (1 - matched / facts.cells.count);
}
