/**
 * The most beams that could be lit at once if there were no interference: a maximum matching of cells to the
 * beams in their view. No action lights more in any slot, so it puts a floor under the revisit time.
 * `elevationDeg` is [cells, seats], 0 out of view.
 */
export function mostLitBeams(elevationDeg: ArrayLike<number>, seats: number, beams: number): number {
  const held: number[][] = Array.from({ length: seats }, () => []);
  // A seat that failed to make room stays marked until the matching changes.
  const tried = new Uint8Array(seats);
  const augment = (cell: number): boolean =>
    held.some((cells, seat) => {
      if (tried[seat] || elevationDeg[cell * seats + seat] === 0) return false;
      tried[seat] = 1;
      const beam = cells.length < beams ? cells.length : cells.findIndex(augment);
      if (beam >= 0) cells[beam] = cell;
      return beam >= 0;
    });
  let matched = 0;
  for (let cell = 0; cell < elevationDeg.length / seats; cell++) {
    if (!augment(cell)) continue;
    matched++;
    tried.fill(0);
  }
  return matched;
}
