// An evaluation or a benchmark in which the client plays some agents. It pauses whenever one of those must act.
import type { Env, EnvView } from "../../env/core/types.js";
import type { BenchmarkRequest } from "../../eval/benchmark/benchmark.js";
import type { Entrant } from "../../eval/entrant.js";
import type { EvaluationRequest } from "../../eval/evaluate.js";
import { InputError } from "../../runtime/errors.js";
import type { Destination } from "../../runtime/results-folder.js";
import { packerOf } from "./framing.js";
import type { AgentEntry, RequestOf } from "./requests.js";
import { applyView, describeSpaces, type View } from "./views.js";

export type Output = Destination & { report?: boolean };

/** Each gives what its command prints with `--json`, and writes that command's files if there is an `out`. */
export interface Runners {
  evaluate(request: EvaluationRequest, output: Output): Promise<object>;
  benchmark(request: BenchmarkRequest, output: Output): Promise<object>;
}

interface Pending<Value> {
  resolve(value: Value): void;
  reject(error: unknown): void;
}

export class Job {
  /** The client's request, which waits for the next question or for the results. */
  private reply: Pending<object> | undefined;
  /** An agent's call, which waits for the client's answer. */
  private question: Pending<unknown> | undefined;
  /** The environment that the question is about. */
  private asking: Env | undefined;

  constructor(private readonly runners: Runners) {}

  start(request: RequestOf<"evaluate"> | RequestOf<"benchmark">): Promise<object> {
    if (this.question) throw new InputError("An evaluation is waiting for an answer. Send that first.");
    const { op, id, bytes, binary, agents: entries, out, overwrite, report, ...rest } = request;
    const given = { ...rest, agents: entries?.map((entry) => this.entrantOf(entry)) };
    const next = this.nextReply();
    this.runners[op](given as EvaluationRequest, { out, overwrite, report }).then(
      (done) => this.reply?.resolve({ done }),
      (error) => this.reply?.reject(error),
    );
    return next;
  }

  answer({ action, error }: RequestOf<"answer">): Promise<object> {
    const { question } = this;
    if (!question) throw new InputError("Nothing was asked. Send evaluate or benchmark first.");
    this.question = undefined;
    const next = this.nextReply();
    if (error === undefined) question.resolve(action);
    else question.reject(new InputError(error));
    return next;
  }

  /** For an agent that asks for the model before it answers. */
  playedEnv(): Env {
    if (this.question && this.asking) return this.asking;
    throw new InputError("No agent is being asked for an action. Give a handle, or ask while one is.");
  }

  private nextReply(): Promise<object> {
    return new Promise((resolve, reject) => {
      this.reply = { resolve, reject };
    });
  }

  private ask(ask: object, env?: Env): Promise<unknown> {
    this.asking = env;
    return new Promise((resolve, reject) => {
      this.question = { resolve, reject };
      this.reply?.resolve({ ask });
    });
  }

  private entrantOf({ name, agent, packed, ...flags }: AgentEntry): Entrant {
    if (agent !== undefined) return { name, agent };
    let view: View;
    let described: unknown[] = [];
    return {
      name,
      wrap(env) {
        view = applyView(env, flags);
        return view.outer;
      },
      create: ({ id, scenario, rewardName, facts, observationSpace }: EnvView) => {
        const { outer } = view;
        const pack = packed ? packerOf(observationSpace) : (observation: unknown) => observation;
        const env = { id, scenario, reward: rewardName, facts, ...describeSpaces(view) };
        // Facts may hold thousands of orbits, so an environment is described once.
        const key = [facts, scenario, rewardName];
        const isNew = key.some((part, at) => part !== described[at]);
        described = key;
        return {
          reset: (seed: number) => this.ask({ agent: name, seed, env: isNew ? env : undefined }),
          act: (observation: unknown) => this.ask({ agent: name, observation: pack(observation) }, outer),
        };
      },
    };
  }
}
