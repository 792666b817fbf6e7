// Actions that take effect some steps after they are chosen, as a ground scheduler's or a time plan's do.
import { z } from "zod";
import { InputError } from "../../runtime/errors.js";
import { loadParts, saveParts } from "./snapshot-codec.js";
import { Box, type Dict, type NumericArray } from "./spaces.js";

/** Every observation holds them all. */
const MAX_PENDING_NUMBERS = 2 ** 24;

export const planLeadField = z
  .int()
  .min(0)
  .max(1000)
  .default(0)
  .describe("An action takes effect this many steps after it is chosen.");

/** The part of an observation that holds the actions under way: `pendingSeat` is [planLeadSteps, cells] of `seat`. */
export type Pending<Action> = {
  [Name in keyof Action & string as `pending${Capitalize<Name>}`]?: Action[Name];
};

export interface PlanLeadOutcome {
  /** Only with `planLeadSteps`: the repairs that this step's action needed because the limits had moved since it was chosen. */
  staleRepairs?: number;
}

type Fields = Record<string, NumericArray>;

function pendingName(field: string): string {
  return `pending${field[0].toUpperCase()}${field.slice(1)}`;
}

/** The spaces of `Pending`, to spread into an observation's `Dict`. There are none without a lead. */
export function pendingBoxes<Action extends object>(
  actionSpace: Dict<Action>,
  steps: number,
): { [Name in keyof Pending<Action>]: Box } {
  const fields = steps === 0 ? [] : Object.entries<Box>(actionSpace.fields);
  if (fields.reduce((sum, [, { size }]) => sum + steps * size, 0) > MAX_PENDING_NUMBERS)
    throw new InputError(
      `${steps} actions under way are over ${MAX_PENDING_NUMBERS} numbers. Lower planLeadSteps.`,
    );
  return Object.fromEntries(
    fields.map(([name, { dtype, shape, low, high, isInteger }]) => [
      pendingName(name),
      // A repair lets a real number pass its bound by a rounding error.
      new Box(dtype, [steps, ...shape], low, isInteger ? high : Infinity),
    ]),
  ) as never;
}

/** The actions under way in an observation, the next to take effect first. They are views of its memory. */
export function pendingActions<Action extends object>(
  actionSpace: Dict<Action>,
  observation: Pending<Action>,
  steps: number,
): Action[] {
  const fields = Object.entries<Box>(actionSpace.fields);
  return Array.from({ length: steps }, (_, step) => {
    const parts = fields.map(([name, { size }]) => [
      name,
      (observation as Fields)[pendingName(name)].subarray(step * size, (step + 1) * size),
    ]);
    return Object.fromEntries(parts);
  });
}

/** A queue of feasible actions. An episode begins with it full of `idle`. */
export class PlanLead<Action extends object> {
  /** The next to take effect first. `advance` changes them in place. */
  readonly actions: readonly Action[];
  private readonly space: Record<string, Box>;
  private readonly pending: Fields;
  private readonly due: Action;

  constructor(
    actionSpace: Dict<Action>,
    steps: number,
    private readonly idle: Action,
  ) {
    this.space = pendingBoxes(actionSpace, steps) as Record<string, Box>;
    this.pending = Object.fromEntries(Object.entries(this.space).map(([name, box]) => [name, box.zeros()]));
    this.actions = pendingActions(actionSpace, this.pending as Pending<Action>, steps);
    this.due = actionSpace.zeros();
  }

  clear(): void {
    for (const action of this.actions)
      for (const [name, values] of Object.entries(action as Fields)) values.set((this.idle as Fields)[name]);
  }

  /** The next call overwrites what it gives. */
  private exchange(action: Action): Action {
    for (const [name, due] of Object.entries(this.due as Fields)) {
      const pending = this.pending[pendingName(name)];
      due.set(pending.subarray(0, due.length));
      pending.copyWithin(0, due.length);
      pending.set((action as Fields)[name], pending.length - due.length);
    }
    return this.due;
  }

  /**
   * The action to take in this step, once `action` is queued. It was feasible when it was chosen, so what `repair`
   * reports now is no fault of the agent's, and is counted apart. Until the first is due, the idle one passes as it is.
   */
  advance(
    action: Action,
    step: number,
    repair: (due: Action, report: () => void) => Action,
  ): { due: Action; staleRepairs: number } {
    let staleRepairs = 0;
    const queued = this.exchange(action);
    const due = step < this.actions.length ? queued : repair(queued, () => staleRepairs++);
    return { due, staleRepairs };
  }

  observe(observation: Pending<Action>): void {
    for (const name in this.pending) (observation as Fields)[name].set(this.pending[name]);
  }

  save(): Record<string, number[]> {
    return saveParts(this.pending);
  }

  load(state: Record<string, number[]>): void {
    loadParts(this.pending, state);
  }
}
