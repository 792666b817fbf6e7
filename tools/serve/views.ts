// The wrappers that a request asks for, for a handle or for a client's agent.
import { GraphObservation, PriorityAction, SatelliteAgents } from "../../agents/learner/wrappers.js";
import { describeSpace } from "../../env/core/fields-of.js";
import type { Env } from "../../env/core/types.js";
import { FlattenAction } from "../../env/wrappers/flatten-action.js";
import { FlattenObservation } from "../../env/wrappers/flatten-observation.js";
import { InputError } from "../../runtime/errors.js";
import type { ViewFlags } from "./requests.js";

export interface View {
  outer: Env;
  featureNames?: GraphObservation<Env>["featureNames"];
  /** One of the environment's own actions, as `outer` takes it. */
  encode(action: unknown): unknown;
}

export function applyView(env: Env, flags: ViewFlags): View {
  const { priorityAction, graphObservation, satelliteAgents, flatAction, flatObservation } = flags;
  const prioritised = priorityAction && !satelliteAgents ? new PriorityAction(env) : env;
  const graph = graphObservation || satelliteAgents ? new GraphObservation<Env>(prioritised) : undefined;
  const learner: Env = graph && satelliteAgents ? new SatelliteAgents(graph) : (graph ?? prioritised);
  const flat = flatAction ? new FlattenAction<Env>(learner) : undefined;
  return {
    outer: flatObservation ? new FlattenObservation<Env>(flat ?? learner) : (flat ?? learner),
    featureNames: graph?.featureNames,
    encode(action) {
      if (!priorityAction && !satelliteAgents) return flat ? flat.encode(action) : action;
      throw new InputError(
        "An agent's action cannot be given as priorities. Make the environment without them, or use evaluate.",
      );
    },
  };
}

export function describeSpaces({ outer, featureNames }: View): object {
  const { observationSpace, actionSpace } = outer;
  return {
    observationSpace: describeSpace(observationSpace),
    actionSpace: describeSpace(actionSpace),
    featureNames,
  };
}
