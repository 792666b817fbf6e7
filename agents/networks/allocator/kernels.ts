// The allocator's formulas, compiled once for each machine and shape.
import type { Kernel, Machine } from "../fusion/machine.js";
import { backwardProgram, type Formula, forwardProgram } from "../fusion/program.js";
import { nodeFields, type Radio } from "./problem.js";
import { finish, type Gating, measure, update } from "./rounds.js";
import {
  answerFields,
  featureFields,
  measuredFields,
  type RoundShape,
  resultFields,
  stateFields,
} from "./state.js";
import { type AllocatorSizes, memoryOf } from "./weights.js";

/** Each direction is compiled when it is first run. */
class Compiled {
  private forwardKernel?: Kernel;
  private backwardKernel?: Kernel;

  constructor(
    private readonly machine: Machine,
    private readonly formula: Formula,
  ) {}

  get forward(): Kernel {
    this.forwardKernel ??= this.machine.compile(forwardProgram(this.formula));
    return this.forwardKernel;
  }

  get backward(): Kernel {
    this.backwardKernel ??= this.machine.compile(backwardProgram(this.formula));
    return this.backwardKernel;
  }
}

export function roundShapeOf(
  { channels, capsChannels, isStepped }: Radio,
  sizes: AllocatorSizes,
): RoundShape {
  return {
    channels,
    capsChannels,
    isStepped,
    memory: memoryOf(sizes),
    messagePassing: sizes.messagePassing === 1,
  };
}

export function formulasOf(shape: RoundShape): Record<Gating | "update" | "finish", Formula> {
  return {
    soft: measure(shape, "soft"),
    whole: measure(shape, "whole"),
    update: update(shape),
    finish: finish(shape),
  };
}

function compile(machine: Machine, shape: RoundShape) {
  const formulas = formulasOf(shape);
  const run = Object.entries(formulas).map(([name, formula]) => [name, new Compiled(machine, formula)]);
  return {
    run: Object.fromEntries(run) as Record<keyof typeof formulas, Compiled>,
    node: nodeFields(shape),
    state: stateFields(shape),
    measured: measuredFields(shape),
    features: featureFields(shape.memory),
    answer: answerFields(shape.memory),
    result: resultFields(shape),
  };
}

export type Kernels = ReturnType<typeof compile>;

const compiled = new WeakMap<Machine, Map<string, Kernels>>();

export function kernelsOf(machine: Machine, radio: Radio, sizes: AllocatorSizes): Kernels {
  const shape = roundShapeOf(radio, sizes);
  const byShape = compiled.get(machine) ?? new Map<string, Kernels>();
  const key = Object.values(shape).join();
  const kernels = byShape.get(key) ?? compile(machine, shape);
  compiled.set(machine, byShape.set(key, kernels));
  return kernels;
}
