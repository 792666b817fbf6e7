// Treats a lone box and a dict of boxes alike, as a list of named arrays.
import { Box, Dict, type Dtype, type NumericArray, type Space } from "./spaces.js";

/** A space's arrays by name. A lone box has the name "". */
export function boxesOf(space: Space): [string, Box][] {
  return space.kind === "dict" ? Object.entries<Box>((space as Dict).fields) : [["", space as Box]];
}

export function fieldOf(value: unknown, name: string): NumericArray {
  return (name === "" ? value : (value as Record<string, unknown>)?.[name]) as NumericArray;
}

/** A value of the space's form, from one array for each of its boxes. */
export function mapFields(space: Space, arrayOf: (name: string, box: Box) => unknown): unknown {
  const fields = boxesOf(space).map(([name, box]) => [name, arrayOf(name, box)]);
  return space.kind === "dict" ? Object.fromEntries(fields) : fields[0][1];
}

/** A space of the same form, with each box replaced. */
export function mapBoxes(space: Space, replace: (box: Box) => Box): Box | Dict {
  const replaced = mapFields(space, (_, box) => replace(box));
  return replaced instanceof Box
    ? replaced
    : new Dict<Record<string, NumericArray>>(replaced as Record<string, Box>);
}

/** A space as JSON. An infinite bound is null. */
export type SpaceDescription =
  | { kind: "box"; dtype: Dtype; shape: number[]; low: number | null; high: number | null }
  | { kind: "dict"; fields: Record<string, SpaceDescription> };

export function describeSpace(space: Space): SpaceDescription {
  if (space.kind === "dict") {
    const fields = mapFields(space, (_, box) => describeSpace(box)) as Record<string, SpaceDescription>;
    return { kind: "dict", fields };
  }
  const { dtype, shape, low, high } = space as Box;
  const finite = (bound: number): number | null => (Number.isFinite(bound) ? bound : null);
  return { kind: "box", dtype, shape: [...shape], low: finite(low), high: finite(high) };
}
