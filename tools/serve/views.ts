// The wrappers that a request asks for, for a handle or for a client's agent.
import { EdgeAction } from "../../agents/learner/edge-action.js";
import {
  GraphObservation,
  PriorityAction,
  type PriorityOptions,
  SatelliteAgents,
} from "../../agents/learner/wrappers.js";
import { describeSpace } from "../../env/core/fields-of.js";
import type { Env } from "../../env/core/types.js";
import { FlattenAction } from "../../env/wrappers/flatten-action.js";
import { FlattenObservation } from "../../env/wrappers/flatten-observation.js";
import { InputError } from "../../runtime/errors.js";
import type { ViewFlags } from "./requests.js";

/** What a decision depends on, whatever the view shows of it. */
export interface Situation {
  /** The environment's own. */
  observation: unknown;
  /** With edges, the actions allowed; by default, those allowed now. */
  mask?: Uint8Array;
}

export interface View {
  outer: Env;
  featureNames?: GraphObservation<Env>["featureNames"];
  edges?: EdgeAction<Env>;
  /** Whether `outer`'s observation lacks fields of the environment's own. */
  hidesObservation: boolean;
  /** One of the environment's own actions, as `outer` takes it. */
  encode(action: unknown, situation: Situation): unknown;
}

function checkFlags({ priorityAction, satelliteAgents, edgeAction, flatAction, decoder }: ViewFlags): void {
  if (edgeAction && (priorityAction || satelliteAgents || flatAction))
    throw new InputError(
      "Edge actions cannot also be priorities, flat, or each satellite's. Choose one kind of action.",
    );
  if (decoder !== undefined && !priorityAction && !satelliteAgents)
    throw new InputError("A decoder decodes priorities. Ask for the priority action too.");
}

export function applyView(env: Env, flags: ViewFlags): View {
  checkFlags(flags);
  const { priorityAction, graphObservation, satelliteAgents, edgeAction, flatAction, flatObservation } =
    flags;
  const decoder = flags.decoder as PriorityOptions["decoder"];
  const priorities = priorityAction || satelliteAgents ? new PriorityAction(env, { decoder }) : undefined;
  // The quick decoders read each satellite's own bids, which one priority for each node would lose.
  const prioritised = priorities && (!satelliteAgents || decoder === "search") ? priorities : env;
  const graph = graphObservation || satelliteAgents ? new GraphObservation<Env>(prioritised) : undefined;
  const satellites = graph && satelliteAgents ? new SatelliteAgents(graph) : undefined;
  const edges = edgeAction ? new EdgeAction<Env>(graph ?? env) : undefined;
  const learner: Env = edges ?? satellites ?? graph ?? prioritised;
  const flat = flatAction ? new FlattenAction<Env>(learner) : undefined;
  return {
    outer: flatObservation ? new FlattenObservation<Env>(flat ?? learner) : (flat ?? learner),
    featureNames: graph?.featureNames,
    edges,
    hidesObservation: Boolean(graph || flatObservation),
    encode(action, { observation, mask }) {
      if (edges) return Int32Array.of(edges.encode(action as never, mask));
      const row = priorities?.encode(action, observation);
      const bids = row && satellites?.actionSpace.zeros().map((_, at) => row[at % row.length]);
      const encoded = bids ?? row ?? action;
      return flat ? flat.encode(encoded) : encoded;
    },
  };
}

export function describeSpaces({ outer, featureNames }: Pick<View, "outer" | "featureNames">): object {
  const { observationSpace, actionSpace } = outer;
  return {
    observationSpace: describeSpace(observationSpace),
    actionSpace: describeSpace(actionSpace),
    featureNames,
  };
}
