// Prints an episode of the `random` agent, played by the TypeScript library with no server between.
import { make, makeAgent } from "../../dist/index.js";

const [id, seed, steps] = process.argv.slice(2);
const env = make(id, { set: { steps: Number(steps) } });
const agent = await makeAgent("random", env);
agent.reset(Number(seed));
const episode = [env.reset({ seed: Number(seed) })];
while (!episode.at(-1).terminated && !episode.at(-1).truncated) {
  const action = agent.act(episode.at(-1).observation);
  episode.push({ action, ...env.step(action) });
}
episode.push(env.reset());
console.log(JSON.stringify(episode, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
