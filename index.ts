// The main entry. TensorFlow.js is loaded only once `train` is called.

export { composeHoppingAgent, type HoppingStages } from "./agents/beam-hopping/heuristics/compose.js";
export type { HandoverStage, HoppingStage, SharingStage } from "./agents/beam-hopping/heuristics/stages.js";
export {
  composeRevisitAgent,
  type RevisitRunStage,
  type RevisitSatelliteStage,
  type RevisitStages,
} from "./agents/beam-revisit/heuristics/compose.js";
export { EdgeAction, type EdgeFields, type EdgeInfo } from "./agents/learner/edge-action.js";
export { solvePower } from "./agents/learner/power.js";
export type { PaddedGraph } from "./agents/learner/view.js";
export { GraphObservation, PriorityAction, type PriorityOptions } from "./agents/learner/wrappers.js";
export {
  type Choose,
  type GraphSpec,
  type OwnCandidate,
  type OwnNode,
  type OwnOffer,
  registerGraph,
} from "./agents/networks/gnn/own-graph.js";
export { type NetworkSpec, registerNetwork } from "./agents/networks/own-network.js";
export { makeAgent } from "./agents/registry.js";
export type { Agent, Policy } from "./agents/types.js";
export * from "./entries/env.js";
export { type BenchmarkRequest, benchmark } from "./eval/benchmark/benchmark.js";
export type { Benchmark, OverallScore, TaskAgentResult, TaskResult } from "./eval/benchmark/types.js";
export type { AgentChoices, AgentFunction, KnownAgent, OwnAgent } from "./eval/entrant.js";
export { type EvaluationRequest, evaluate } from "./eval/evaluate.js";
export type { AgentResult, Evaluation } from "./eval/types.js";
export { capacity } from "./tools/capacity/capacity.js";
export type { AgentCapacity, Capacity, CapacityRequest } from "./tools/capacity/types.js";
export { saveTimePlan } from "./tools/time-plan/files.js";
export { makeTimePlan, type TimePlan, type TimePlanRequest } from "./tools/time-plan/time-plan.js";
export { type AlgorithmSpec, registerAlgorithm } from "./training/algorithms/registry.js";
export {
  type TrainingProgress,
  type TrainingRequest,
  type TrainingSummary,
  train,
} from "./training/train.js";
