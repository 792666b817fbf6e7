// One agent in its own copy of the environment, in a browser's worker, so that no decision holds up the page.
import { makeAgent } from "../../agents/registry.js";
import { make } from "../../env/make.js";
import { type Episode, PLAYGROUND_ENV_ID, type Progress, type Reply, type Request } from "./types.js";

let step: () => Progress;

async function start({ scenario, set, seed }: Episode, name: string): Promise<Progress> {
  const env = make(PLAYGROUND_ENV_ID, { scenario, set });
  const agent = await makeAgent(name, env);
  let { observation } = env.reset({ seed });
  agent.reset?.(seed);
  let [steps, totalMs, violations] = [0, 0, 0];
  step = (): Progress => {
    const startMs = performance.now();
    const action = agent.act(observation);
    totalMs += performance.now() - startMs;
    const result = env.step(action);
    observation = result.observation;
    violations += result.info.violations;
    const hasEnded = result.terminated || result.truncated;
    return {
      frame: env.frame(),
      metrics: env.metrics(),
      decisionMs: totalMs / ++steps,
      violations,
      hasEnded,
    };
  };
  // Before the first slot there is no allocation to draw.
  return step();
}

addEventListener("message", async ({ data }: MessageEvent<Request>) => {
  let reply: Reply;
  try {
    reply = "start" in data ? await start(data.start, data.agent) : step();
  } catch (error) {
    reply = { error: error instanceof Error ? error.message : String(error) };
  }
  postMessage(reply);
});
