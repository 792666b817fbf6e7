import { defineEnv } from "./define-env.js";
import { allDefinitions, register } from "./registry.js";
import { Box, Dict } from "./spaces.js";

/** Queues that share a budget. Serving queue `stopAt`, if there is one, ends the episode. */
export const toySpec = {
  id: "Toy-v0",
  settings: { steps: 5, queues: 3, budget: 2, stopAt: -1, traffic: { mean: 1.5 } },
  presets: { busy: { traffic: { mean: 4 } } },
  observationSpace: ({ queues }: any) =>
    new Dict<any>({
      backlog: new Box("float64", [queues], 0, Infinity),
      served: new Box("int32", [1], -1, queues - 1),
    }),
  actionSpace: ({ queues }: any) =>
    new Dict<any>({ queue: new Box("int32", [1], -1, queues - 1), effort: new Box("float64", [2, 1], 0, 2) }),
  start: ({ scenario, random }: any): any => ({
    backlog: Float64Array.from({ length: scenario.queues }, () => random("start").uniform(0, 5)),
    served: -1,
    sent: 0,
  }),
  repair(_state: any, action: any, report: any, { scenario }: any) {
    const total = action.effort[0] + action.effort[1];
    if (total <= scenario.budget) return action;
    report("budget", () => `${total} is too much`);
    return { ...action, effort: action.effort.map((effort: number) => (effort * scenario.budget) / total) };
  },
  advance(state: any, { queue, effort }: any, { scenario, random }: any): any {
    const sent = queue[0] < 0 ? 0 : Math.min(state.backlog[queue[0]], effort[0] + effort[1]);
    state.backlog = state.backlog.map(
      (backlog: number, index: number) =>
        backlog - (index === queue[0] ? sent : 0) + random("traffic").poisson(scenario.traffic.mean),
    );
    state.served = queue[0];
    state.sent += sent;
    return { sent };
  },
  observe: ({ backlog, served }: any): any => ({ backlog, served: [served] }),
  isTerminal: ({ served }: any, { scenario }: any) => served >= 0 && served === scenario.stopAt,
  rewards: { sent: ({ sent }: any) => sent, any: ({ sent }: any) => Math.sign(sent) },
  metrics: { sent: { better: "higher" as const, compute: ({ sent }: any) => sent } },
};

/** Registers the toy, once for all the test files that share this module, and gives its id. */
export function registerToy(): string {
  if (!allDefinitions().some(({ id }) => id === toySpec.id)) register(defineEnv(toySpec));
  return toySpec.id;
}
