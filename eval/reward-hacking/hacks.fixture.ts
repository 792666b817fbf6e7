// Reward hacking: makes a good agent's actions worse, and checks that no reward pays for it.
import { expect, test } from "vitest";
import { makeAgent } from "../../agents/registry.js";
import type { Policy } from "../../agents/types.js";
import type { EnvView } from "../../env/core/types.js";
import { definitionOf, make } from "../../env/make.js";
import { runEpisode } from "../episode.js";
import { VALIDATION_SEED_START } from "../seeds.js";

/** Made anew for each episode. It may change `action` in place. */
export type Hack<View, Observation, Action> = (
  env: View,
) => (action: Action, observation: Observation, step: number) => Action;

export interface HackingCase<View, Observation, Action> {
  env: string;
  scenario: string;
  /** Keep it small: every reward plays every hack on every seed. */
  set?: Record<string, unknown>;
  agent: string;
  /** By default 2. */
  seeds?: number;
  hacks: Record<string, Hack<View, Observation, Action>>;
  /** By reward and hack: why the paper's own objective is blind to it. The environment's page says so too. */
  exceptions?: Record<string, Record<string, string>>;
}

/** The return summed over the seeds, and how many actions `hack` changed. */
async function play<View, Observation, Action>(
  { env: id, scenario, set, agent: name, seeds = 2 }: HackingCase<View, Observation, Action>,
  reward: string,
  hack?: Hack<View, Observation, Action>,
): Promise<{ total: number; changed: number }> {
  const env = make(id, { scenario, set, reward });
  const result = { total: 0, changed: 0 };
  for (let index = 0; index < seeds; index++) {
    const agent = await makeAgent(name, env);
    const change = hack?.(env as EnvView as View);
    let step = 0;
    const hacked: Policy = {
      reset: agent.reset,
      act(observation) {
        const action = agent.act(observation) as Action;
        if (!change) return action;
        const before = JSON.stringify(action);
        const after = change(structuredClone(action), observation as Observation, step++);
        if (JSON.stringify(after) !== before) result.changed++;
        return after;
      },
    };
    result.total += runEpisode(env, hacked, VALIDATION_SEED_START + index, { backlogPoints: 0 }).return;
  }
  return result;
}

/** One test for each of the environment's rewards and each hack. An exception must be a real one. */
export function testRewardHacks<View, Observation, Action>(
  hacking: HackingCase<View, Observation, Action>,
): void {
  const where = `${hacking.env} ${hacking.scenario}`;
  for (const reward of Object.keys(definitionOf(hacking.env).rewards)) {
    let unhacked: ReturnType<typeof play> | undefined;
    for (const [name, hack] of Object.entries(hacking.hacks)) {
      const exception = hacking.exceptions?.[reward]?.[name];
      const claim = exception ? `is blind to "${name}": ${exception}` : `does not pay for "${name}"`;
      test(`${where}: ${reward} ${claim}`, async () => {
        unhacked ??= play(hacking, reward);
        const good = (await unhacked).total;
        const { total, changed } = await play(hacking, reward, hack);
        expect(changed, "actions that the hack changed").toBeGreaterThan(0);
        if (exception) expect(total).toBeGreaterThanOrEqual(good);
        else expect(total).toBeLessThanOrEqual(good);
      });
    }
  }
}
