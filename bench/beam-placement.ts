import { makeAgent } from "../agents/registry.js";
import { beamPlacement } from "../env/beam-placement/definition.js";
import type { PlacementAction } from "../env/beam-placement/types.js";
import { instantiate } from "../env/core/registry.js";
import { atMost, environmentMb, type Measurement, medianMs } from "./measure.js";

const ROUNDS = 3;
const TIMED_STEPS = 3000;

type Settings = Record<string, unknown>;

/** Gives the actions of one episode. */
async function player(agentName: string, set: Settings): Promise<() => PlacementAction[]> {
  const env = instantiate(beamPlacement, { set });
  const agent = await makeAgent(agentName, env);
  return () => {
    const actions: PlacementAction[] = [];
    agent.reset?.(0);
    for (let { observation } = env.reset({ seed: 0 }); ; ) {
      actions.push(agent.act(observation) as PlacementAction);
      const result = env.step(actions[actions.length - 1]);
      if (result.terminated) return actions;
      observation = result.observation;
    }
  };
}

/** The mean over both phases of an episode of `density`. */
async function stepUs(set: Settings): Promise<number> {
  const actions = (await player("density", set))();
  const env = instantiate(beamPlacement, { set });
  const replays = Math.ceil(TIMED_STEPS / actions.length);
  const resetMs = medianMs(() => {
    for (let replay = 0; replay < replays; replay++) env.reset({ seed: 0 });
  }, ROUNDS);
  const episodesMs = medianMs(() => {
    for (let replay = 0; replay < replays; replay++) {
      env.reset({ seed: 0 });
      for (const action of actions) env.step(action);
    }
  }, ROUNDS);
  return (1000 * (episodesMs - resetMs)) / (replays * actions.length);
}

/** Satellites count only here: the serving one is chosen once, as the environment is made. */
function startMs(planes: number): number {
  let minute = 0;
  return medianMs(() => {
    const time = `2026-03-01T00:0${minute++}Z`;
    instantiate(beamPlacement, { set: { time, "constellation.planes": planes } }).reset({ seed: 0 });
  }, ROUNDS);
}

export async function benchBeamPlacement(): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  const add = (what: string, measured: number, unit: string): number => {
    rows.push({ what: `BeamPlacement-v0 ${what}`, measured, unit });
    return measured;
  };
  const stepsUs: number[] = [];
  for (const users of [150, 1500]) {
    const set = { "users.count": users };
    stepsUs.push(add(`step, ${users} users`, await stepUs(set), "µs"));
    add(
      `memory, ${users} users`,
      environmentMb(() => instantiate(beamPlacement, { set })),
      "MB",
    );
    for (const agent of ["density", "gnn"]) {
      add(`${agent} episode, ${users} users`, medianMs(await player(agent, set), ROUNDS), "ms");
    }
  }
  rows.push(atMost("BeamPlacement-v0 step at 10× the users", stepsUs[1] / stepsUs[0], "×", 10));
  add("density episode, 10,000 users", medianMs(await player("density", { "users.count": 10_000 }), 1), "ms");
  for (const planes of [24, 240]) add(`start, ${24 * planes} satellites`, startMs(planes), "ms");
  return rows;
}
