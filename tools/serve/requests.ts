// The form of each request. Actions, seeds and snapshots are left to the environment, whose errors say more.
import { z } from "zod";
import { alternatives } from "../../runtime/errors.js";
import { ProtocolError } from "./framing.js";

const common = {
  op: z.string(),
  id: z.union([z.number(), z.string()]).nullish(),
  bytes: z.number().optional(),
  binary: z.boolean().optional(),
};
const onHandle = z.strictObject({ ...common, handle: z.int() });
/** Without a handle, these are about the episode in which an evaluation waits for an action. */
const onHandleOrJob = onHandle.partial({ handle: true });
const settings = z.record(z.string(), z.unknown());
const flags = z.union([z.array(z.union([z.boolean(), z.number()])), z.instanceof(Uint8Array)]);
const view = z.object({
  flatObservation: z.boolean().optional(),
  flatAction: z.boolean().optional(),
  priorityAction: z.boolean().optional(),
  decoder: z.string().optional(),
  edgeAction: z.boolean().optional(),
  graphObservation: z.boolean().optional(),
  satelliteAgents: z.boolean().optional(),
});

/** One without `agent` is played by the client. */
const agentEntry = z.strictObject({
  name: z.string(),
  agent: z.string().optional(),
  packed: z.boolean().optional(),
  ...view.shape,
});
const choice = {
  env: z.string(),
  scenario: z.union([z.string(), settings]).optional(),
  set: settings.optional(),
  reward: z.string().optional(),
};
const job = z.strictObject({
  ...common,
  agents: z.array(agentEntry).optional(),
  episodes: z.number().optional(),
  seed: z.number().optional(),
  workers: z.number().optional(),
  out: z.string().optional(),
  overwrite: z.boolean().optional(),
  report: z.boolean().optional(),
});

export type AgentEntry = z.output<typeof agentEntry>;
export type ViewFlags = z.output<typeof view>;

const SCHEMAS = {
  hello: z.strictObject({ ...common, protocol: z.int().optional() }),
  list: z.strictObject(common),
  make: z.strictObject({
    ...common,
    ...choice,
    strict: z.boolean().optional(),
    ...view.shape,
    count: z.number().optional(),
    maxSteps: z.int().min(1).optional(),
    autoreset: z.string().optional(),
  }),
  spaces: onHandle,
  facts: onHandle,
  reset: onHandle.extend({
    seed: z.union([z.number(), z.array(z.number().nullable())]).nullish(),
    mask: flags.optional(),
    blankInfo: z.boolean().optional(),
    columns: z.boolean().optional(),
  }),
  step: onHandle.extend({
    action: z.unknown(),
    packed: z.boolean().optional(),
    columns: z.boolean().optional(),
    changesSince: z.int().optional(),
  }),
  act: onHandle.extend({ agent: z.string(), observation: z.unknown().optional() }),
  observation: onHandle,
  actionMasks: onHandle,
  coupling: onHandleOrJob,
  solvePower: onHandleOrJob.extend({ beamUser: z.unknown(), channelMask: z.unknown().optional() }),
  metrics: onHandle,
  frame: onHandle,
  render: onHandle.extend({ rgb: z.boolean().optional() }),
  snapshot: onHandle,
  restore: onHandle.extend({ snapshot: settings }),
  close: onHandle,
  evaluate: job.extend({ ...choice, baseline: z.string().optional(), deadlineMs: z.number().optional() }),
  benchmark: job.extend({
    suite: z.string().optional(),
    tasks: z.array(z.string()).optional(),
    bounds: z.boolean().optional(),
  }),
  answer: z.strictObject({ ...common, action: z.unknown().optional(), error: z.string().optional() }),
};

type Op = keyof typeof SCHEMAS;
export type RequestOf<Name extends Op> = z.output<(typeof SCHEMAS)[Name]> & { op: Name };
export type Request = { [Name in Op]: RequestOf<Name> }[Op];

export function parseRequest(request: Record<string, unknown>): Request {
  const op = typeof request.op === "string" ? request.op.slice(0, 100) : "";
  if (!Object.hasOwn(SCHEMAS, op)) {
    const fault = op ? `Unknown op "${op}".` : 'A request needs an "op".';
    throw new ProtocolError("malformed", `${fault} ${alternatives(op, Object.keys(SCHEMAS))}`);
  }
  const schema = SCHEMAS[op as Op];
  const { data, error } = schema.safeParse(request);
  if (data) return data as Request;
  const [issue] = error.issues;
  if (issue.code !== "unrecognized_keys") {
    throw new ProtocolError("malformed", `${op}: "${issue.path.join(".")}": ${issue.message}.`);
  }
  const key = issue.keys[0].slice(0, 100);
  throw new ProtocolError(
    "malformed",
    `${op} has no field "${key}". ${alternatives(key, Object.keys(schema.shape))}`,
  );
}
