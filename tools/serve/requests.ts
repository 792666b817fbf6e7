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
const settings = z.record(z.string(), z.unknown());
const flags = z.union([z.array(z.union([z.boolean(), z.number()])), z.instanceof(Uint8Array)]);

const SCHEMAS = {
  hello: z.strictObject({ ...common, protocol: z.int().optional() }),
  list: z.strictObject(common),
  make: z.strictObject({
    ...common,
    env: z.string(),
    scenario: z.union([z.string(), settings]).optional(),
    set: settings.optional(),
    reward: z.string().optional(),
    strict: z.boolean().optional(),
    flatObservation: z.boolean().optional(),
    flatAction: z.boolean().optional(),
    count: z.number().optional(),
    autoreset: z.string().optional(),
  }),
  spaces: onHandle,
  reset: onHandle.extend({
    seed: z.union([z.number(), z.array(z.number().nullable())]).nullish(),
    mask: flags.optional(),
  }),
  step: onHandle.extend({ action: z.unknown(), packed: z.boolean().optional() }),
  act: onHandle.extend({ agent: z.string() }),
  metrics: onHandle,
  frame: onHandle,
  render: onHandle,
  snapshot: onHandle,
  restore: onHandle.extend({ snapshot: settings }),
  close: onHandle,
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
