// An agent's episodes as a data set for imitation and offline RL, in any of the learners' views.
import { setImmediate } from "node:timers/promises";
import { boxesOf, fieldOf } from "../../env/core/fields-of.js";
import type { Space } from "../../env/core/spaces.js";
import type { Metrics } from "../../env/core/types.js";
import { definitionOf } from "../../env/make.js";
import { makeChosenEnv } from "../../eval/play.js";
import type { EnvChoice } from "../../eval/types.js";
import { countStep } from "../../runtime/activity.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { Advised } from "../serve/advised.js";
import type { ViewFlags } from "../serve/requests.js";
import { describeSpaces } from "../serve/views.js";
import { NpzWriter } from "./npz.js";

export interface CollectRequest extends EnvChoice {
  agent: string;
  view: ViewFlags;
  episodes: number;
  /** The first episode's; the others count up. */
  seed: number;
  out: string;
  onNotice?(message: string): void;
  onProgress?(episodesDone: number, episodesInAll: number): void;
}

export interface Collected {
  format: "leo-beam-gym/dataset";
  version: 1;
  packageVersion: string;
  env: string;
  scenario: unknown;
  reward: string;
  agent: string;
  view: ViewFlags;
  seeds: { first: number; count: number };
  /** Each array's shape. */
  arrays: Record<string, number[]>;
}

/** A space's fields are the arrays `name/FIELD`, and a lone box is `name`. */
function appendValue(writer: NpzWriter, name: string, space: Space, value: unknown): void {
  for (const [field, { dtype, shape }] of boxesOf(space))
    writer.append(field ? `${name}/${field}` : name, dtype, shape, fieldOf(value, field));
}

function appendFigures(writer: NpzWriter, name: string, figures: Metrics): void {
  for (const [key, value] of Object.entries(figures))
    writer.append(`${name}/${key}`, "float64", [], Float64Array.of(value));
}

async function appendEpisode(
  writer: NpzWriter,
  env: Advised,
  agent: string,
  seed: number,
  constraints: string[],
): Promise<void> {
  let { observation } = env.reset({ seed });
  let steps = 0;
  for (; !env.ended; steps++) {
    const startMs = performance.now();
    const action = await env.act(agent);
    const step = env.step(action);
    countStep(startMs);
    appendValue(writer, "observations", env.observationSpace, observation);
    appendValue(writer, "actions", env.actionSpace, action);
    writer.append("rewards", "float64", [], Float64Array.of(step.reward));
    writer.append("terminations", "bool", [], Uint8Array.of(Number(step.terminated)));
    writer.append("truncations", "bool", [], Uint8Array.of(Number(step.truncated)));
    appendFigures(
      writer,
      "costs",
      Object.fromEntries(constraints.map((name) => [name, step.info.costs[name]])),
    );
    observation = step.observation;
    // Lets a signal be heard.
    await setImmediate();
  }
  appendValue(writer, "final_observations", env.observationSpace, observation);
  writer.append("episode_seeds", "int64", [], BigInt64Array.of(BigInt(seed)));
  writer.append("episode_lengths", "int64", [], BigInt64Array.of(BigInt(steps)));
  appendFigures(writer, "episode_metrics", env.metrics());
}

/** Each recorded action is the one that was played, so that the rewards are those of the view. */
export async function collect(request: CollectRequest): Promise<Collected> {
  const { agent, view, episodes, seed, out } = request;
  const own = makeChosenEnv(request);
  const env = Advised.of(own, view, undefined, 0);
  for (const notice of env.notices) request.onNotice?.(notice);
  const constraints = [...(definitionOf(env.id).constraints ?? [])];
  const writer = new NpzWriter();
  try {
    for (let episode = 0; episode < episodes; episode++) {
      request.onProgress?.(episode, episodes);
      await appendEpisode(writer, env, agent, seed + episode, constraints);
    }
    const collected: Collected = {
      format: "leo-beam-gym/dataset",
      version: 1,
      packageVersion: PACKAGE_VERSION,
      env: env.id,
      scenario: env.scenario,
      reward: env.rewardName,
      agent,
      view,
      seeds: { first: seed, count: episodes },
      arrays: writer.shapes(),
    };
    writer.save(out, { metadata: JSON.stringify({ ...collected, ...describeSpaces(env.view) }) });
    return collected;
  } finally {
    writer.close();
    env.close();
  }
}
