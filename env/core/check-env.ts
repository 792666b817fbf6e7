import { definitionOf } from "../make.js";
import {
  checkExtremeActions,
  checkMalformedActions,
  checkRepairAndStrict,
} from "./contract/action-checks.js";
import {
  checkLifeCycle,
  checkMetricsAndFrames,
  checkRewards,
  checkScenario,
  checkSpaces,
} from "./contract/output-checks.js";
import {
  checkDeterminism,
  checkDrawsIgnoreActions,
  checkNoSharedMemory,
  checkSnapshots,
} from "./contract/state-checks.js";
import { playEpisode, type Trial } from "./contract/trial.js";
import type { EnvDefinition } from "./definition.js";
import { instantiate } from "./registry.js";
import type { Env, MakeOptions } from "./types.js";

export interface CheckOptions extends Pick<MakeOptions, "scenario" | "set"> {
  /** The time limit of the episodes played: 6 by default. */
  steps?: number;
  seed?: number;
}

/** A breach of the contract that all environments share. */
export class ContractError extends Error {
  override name = "ContractError";
}

const DEFAULT_STEPS = 6;

// Later checks build on earlier ones, so the first failure is the one nearest to the cause.
const CHECKS: Record<string, (trial: Trial, definition: EnvDefinition) => void> = {
  spaces: checkSpaces,
  scenario: checkScenario,
  determinism: checkDeterminism,
  "random streams": checkDrawsIgnoreActions,
  snapshots: checkSnapshots,
  "shared memory": checkNoSharedMemory,
  "malformed actions": checkMalformedActions,
  "repair and strict": checkRepairAndStrict,
  "metrics and frames": checkMetricsAndFrames,
  "extreme actions": checkExtremeActions,
  rewards: checkRewards,
  "life cycle": checkLifeCycle,
};

/**
 * Plays short episodes of sampled actions, with every reward, in `options.scenario` or else in every preset.
 * Throws a `ContractError` at the first breach.
 */
export function checkEnv(environment: string | EnvDefinition, options: CheckOptions = {}): void {
  const definition = typeof environment === "string" ? definitionOf(environment) : environment;
  const { steps = DEFAULT_STEPS, seed = 0 } = options;
  for (const scenario of options.scenario ? [options.scenario] : Object.keys(definition.presets)) {
    const make = (overrides?: MakeOptions<object>): Env =>
      instantiate(definition, { scenario, set: { ...options.set, steps }, ...overrides });
    const env = make();
    let checking = "sampled actions";
    try {
      const trial = { make, env, episode: playEpisode(env, seed, steps, "actions") };
      for (const [name, check] of Object.entries(CHECKS)) {
        checking = name;
        check(trial, definition);
      }
    } catch (error) {
      const where = typeof scenario === "string" ? `${definition.id} (${scenario})` : definition.id;
      const message = `${where} fails the check of ${checking}: ${(error as Error).message}`;
      throw new ContractError(message, { cause: error });
    } finally {
      env.close();
    }
  }
}
