// A user's program, which package.integration.test.ts compiles strictly against the installed package.
import { type EnvId, evaluate, makeAgent, type TrainingSummary, train } from "leo-beam-gym";
import { FlattenObservation, make, makeVec } from "leo-beam-gym/env";

async function firstReward(id: EnvId): Promise<number> {
  const env = make(id as string);
  const agent = await makeAgent("random", env);
  return env.step(agent.act(env.reset({ seed: 0 }).observation)).reward;
}

/** Never called: each line is a check of the types. */
export function typedById(): unknown[] {
  const env = make("BeamFrequency-v0", { reward: ({ sentBits }) => sentBits });
  // @ts-expect-error: a field of another environment's observation
  env.reset().observation.backlogMbit;
  // @ts-expect-error: an action without its power
  env.step({ beamUser: [0] });
  // @ts-expect-error: not in the outcome
  make("BeamRevisit-v0", { reward: ({ sentBits }) => sentBits });
  const vector = makeVec("BeamHopping-v0", { count: 2, wrap: (one) => new FlattenObservation(one) });
  return [
    env.reset().observation.queueBits satisfies Float64Array,
    env.observationSpace.fields.queueBits.shape satisfies readonly number[],
    make("BeamHopping-v0").scenario.sharing.enabled satisfies boolean,
    make("BeamRevisit-v0").actionSpace.sample().startSlot satisfies Int32Array,
    make("BeamDirection-v0").scenario.steps satisfies number,
    make("BeamPlacement-v0").reset().observation.uncovered satisfies ArrayLike<number>,
    vector.reset().observation satisfies Float32Array,
    train({ out: "run", iterations: 1 }) satisfies Promise<TrainingSummary>,
  ];
}

const ids: EnvId[] = [
  "BeamFrequency-v0",
  "BeamHopping-v0",
  "BeamRevisit-v0",
  "BeamDirection-v0",
  "BeamPlacement-v0",
];
const { results } = await evaluate({ env: ids[0], agents: ["gnn"], episodes: 1, set: { steps: 40 } });
const rewards = await Promise.all(ids.map(firstReward));
console.log(JSON.stringify({ latencyMs: results[0].metrics.latencyMs.mean, rewards }));
