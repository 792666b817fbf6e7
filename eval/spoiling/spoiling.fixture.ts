// Spoils a good agent's actions, and checks that no reward pays for it.
import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import type { Policy } from "../../agents/types.js";
import type { EnvView } from "../../env/core/types.js";
import { definitionOf, make } from "../../env/make.js";
import { runEpisode } from "../episode.js";
import { VALIDATION_SEED_START } from "../seeds.js";

/** Made anew for each episode. It may change `action` in place. */
export type Spoiler<View, Observation, Action> = (
  env: View,
) => (action: Action, observation: Observation, step: number) => Action;

export interface SpoilingCase<View, Observation, Action> {
  env: string;
  scenario: string;
  /** Keep it small: every reward plays every spoiler on every seed. */
  set?: Record<string, unknown>;
  agent: string;
  /** By default 2. */
  seeds?: number;
  spoilers: Record<string, Spoiler<View, Observation, Action>>;
  /** By reward and spoiler: why the paper's own objective is blind to it. The environment's page says so too. */
  exceptions?: Record<string, Record<string, string>>;
}

/** The return summed over the seeds, and how many actions `spoiler` changed. */
async function play<View, Observation, Action>(
  { env: id, scenario, set, agent: name, seeds = 2 }: SpoilingCase<View, Observation, Action>,
  reward: string,
  spoiler?: Spoiler<View, Observation, Action>,
): Promise<{ total: number; changed: number }> {
  const env = make(id, { scenario, set, reward });
  const result = { total: 0, changed: 0 };
  for (let index = 0; index < seeds; index++) {
    const agent = await makeAgent(name, env);
    const spoil = spoiler?.(env as EnvView as View);
    let step = 0;
    const spoilt: Policy = {
      reset: agent.reset,
      act(observation) {
        const action = agent.act(observation) as Action;
        if (!spoil) return action;
        const before = JSON.stringify(action);
        const after = spoil(structuredClone(action), observation as Observation, step++);
        if (JSON.stringify(after) !== before) result.changed++;
        return after;
      },
    };
    result.total += runEpisode(env, spoilt, VALIDATION_SEED_START + index, { backlogPoints: 0 }).return;
  }
  return result;
}

/** One test for each of the environment's rewards and each spoiler. An exception must be a real one. */
export function testSpoiling<View, Observation, Action>(
  spoiling: SpoilingCase<View, Observation, Action>,
): void {
  const where = `${spoiling.env} ${spoiling.scenario}`;
  for (const reward of Object.keys(definitionOf(spoiling.env).rewards)) {
    let unspoilt: ReturnType<typeof play> | undefined;
    for (const [name, spoiler] of Object.entries(spoiling.spoilers)) {
      const exception = spoiling.exceptions?.[reward]?.[name];
      const claim = exception ? `is blind to "${name}": ${exception}` : `does not pay for "${name}"`;
      test(`${where}: ${reward} ${claim}`, async () => {
        unspoilt ??= play(spoiling, reward);
        const good = (await unspoilt).total;
        const { total, changed } = await play(spoiling, reward, spoiler);
        expect(changed, "actions that the spoiler changed").toBeGreaterThan(0);
        if (exception) expect(total).toBeGreaterThanOrEqual(good);
        else expect(total).toBeLessThanOrEqual(good);
      });
    }
  }
}
