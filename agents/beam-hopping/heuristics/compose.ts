import type { HoppingAction, HoppingObservation, HoppingView } from "../../../env/beam-hopping/types.js";
import { Random } from "../../../env/core/random.js";
import type { Dict } from "../../../env/core/spaces.js";
import { lookUp } from "../../../runtime/errors.js";
import { withDefaultStages } from "../../compose.js";
import { viewForStages } from "../../isolated-view.js";
import { loadMilpSolver } from "../../solvers/milp.js";
import type { Agent } from "../../types.js";
import { DEFAULT_TRIGGER, entropyHandover, loadBalanceHandover, lyapunovHandover } from "./handover.js";
import { conflictGraphHopping, greedyHopping } from "./hopping.js";
import { milpHopping } from "./milp-hopping.js";
import { geneticSharing, greedySharing, noSharing, plainSharing, sparrowSharing } from "./sharing.js";
import type { HandoverStage, HoppingStage, SharingStage } from "./stages.js";

/** Each stage is a built-in's name or your own function. One that is left out is the paper's. */
export interface HoppingStages {
  handover?: "lyapunov" | "lyapunov-as-printed" | "load-balance" | "entropy" | HandoverStage;
  hopping?: "conflict-graph" | "greedy" | "milp" | HoppingStage;
  sharing?: "sparrow" | "plain" | "greedy" | "genetic" | "none" | SharingStage;
}

type Makers<Name extends keyof HoppingStages, Stage> = Record<
  Extract<HoppingStages[Name], string>,
  () => Stage | Promise<Stage>
>;

const HANDOVER: Makers<"handover", HandoverStage> = {
  lyapunov: () => lyapunovHandover,
  "lyapunov-as-printed": () => (input) => lyapunovHandover(input, { ...DEFAULT_TRIGGER, direction: "below" }),
  "load-balance": () => loadBalanceHandover,
  entropy: () => entropyHandover,
};

const HOPPING: Makers<"hopping", HoppingStage> = {
  "conflict-graph": () => conflictGraphHopping,
  greedy: () => greedyHopping,
  milp: async () => {
    const solve = await loadMilpSolver();
    return (input) => milpHopping(input, solve);
  },
};

const SHARING: Makers<"sharing", SharingStage> = {
  sparrow: () => sparrowSharing,
  plain: () => plainSharing,
  greedy: () => greedySharing,
  genetic: () => geneticSharing,
  none: () => noSharing,
};

const PAPER = { handover: "lyapunov", hopping: "conflict-graph", sharing: "sparrow" } as const;

/**
 * Makes a `BeamHopping-v0` agent that runs three stages in turn, each seeing what the earlier ones decided.
 * The sharing stage runs only where the scenario allows sharing.
 */
export async function composeHoppingAgent(
  given: HoppingView,
  stages: HoppingStages = {},
): Promise<Required<Agent<HoppingObservation, HoppingAction>>> {
  const { name, handover, hopping, sharing } = withDefaultStages(
    "composeHoppingAgent",
    "BeamHopping-v0",
    given,
    stages,
    PAPER,
  );
  const env = viewForStages(given, stages);
  const { fields } = env.actionSpace as Dict<HoppingAction>;

  async function resolve<Input, Field extends keyof HoppingAction>(
    kind: string,
    field: Field,
    choice: string | ((input: Input) => ArrayLike<number>),
    makers: Record<string, () => unknown>,
  ): Promise<(input: Input) => HoppingAction[Field]> {
    if (typeof choice !== "function")
      return (await lookUp(`${kind} stage`, String(choice), makers)()) as never;
    return (input) =>
      fields[field].parse(choice(input), `The ${kind} stage's ${field}`) as HoppingAction[Field];
  }

  const chooseSeats = await resolve("handover", "seat", handover, HANDOVER);
  const illuminate = await resolve("hopping", "illumination", hopping, HOPPING);
  const share = await resolve("sharing", "sharing", sharing, SHARING);
  let random = new Random(0, "hopping-agent");
  return {
    name,
    notices: [],
    reset(seed) {
      random = new Random(seed, "hopping-agent");
    },
    act(observation) {
      const seat = chooseSeats({ env, observation, random });
      const illumination = illuminate({ env, observation, random, seat });
      const input = { env, observation, random, seat, illumination };
      return { seat, illumination, sharing: env.scenario.sharing.enabled ? share(input) : noSharing(input) };
    },
  };
}
