// The protocol of docs/protocol.md.

import { solvePower } from "../../agents/learner/power.js";
import { Wrapper } from "../../env/wrappers/wrapper.js";
import { listEnvironments } from "../../eval/catalogue.js";
import { ConstraintError, InputError } from "../../runtime/errors.js";
import { PACKAGE_VERSION } from "../../runtime/version.js";
import { encodeMessage, ProtocolError, type Received, RequestReader } from "./framing.js";
import { Hosted } from "./hosted.js";
import { Job, type Runners } from "./job.js";
import { rasterise } from "./raster.js";
import { parseRequest, type Request } from "./requests.js";

export const PROTOCOL_VERSION = 1;
const MAX_MESSAGE_LENGTH = 4000;

function describeError(error: unknown): { code: string; message: string } {
  const message = (error instanceof Error ? error.message : String(error)).slice(0, MAX_MESSAGE_LENGTH);
  if (error instanceof ProtocolError) return { code: error.code, message };
  if (error instanceof ConstraintError) return { code: "constraint", message };
  if (error instanceof InputError) return { code: "input", message };
  console.error(error);
  return { code: "internal", message };
}

class Server {
  private readonly hosted = new Map<number, Hosted>();
  private handles = 0;

  constructor(
    private readonly maxRequestBytes: number,
    private readonly job: Job,
  ) {}

  /** Never throws: whatever goes wrong is the reply. */
  async reply({ request, error }: Received): Promise<Buffer> {
    const id = ["number", "string"].includes(typeof request.id) ? request.id : null;
    try {
      if (error) throw error;
      return encodeMessage({ id, result: await this.answer(parseRequest(request)) }, request.binary === true);
    } catch (caught) {
      return encodeMessage({ id, error: describeError(caught) }, false);
    }
  }

  closeAll(): void {
    for (const { target } of this.hosted.values()) target.close();
  }

  private answer(request: Request): object | Promise<object> {
    if (request.op === "hello") return this.hello(request.protocol);
    if (request.op === "list") return { environments: listEnvironments() };
    if (request.op === "evaluate" || request.op === "benchmark") return this.job.start(request);
    if (request.op === "answer") return this.job.answer(request);
    if (request.op === "make") {
      const made = new Hosted(request);
      this.hosted.set(++this.handles, made);
      return { handle: this.handles, ...made.describe() };
    }
    if (request.op === "coupling" && request.handle === undefined)
      return { coupling: new Wrapper(this.job.playedEnv()).coupling() };
    if (request.op === "solvePower" && request.handle === undefined)
      return {
        action: solvePower(this.job.playedEnv(), request.beamUser as never, request.channelMask as never),
      };
    const hosted = this.hosted.get(request.handle as number);
    if (!hosted)
      throw new InputError(`There is no open environment with handle ${request.handle}. Send make.`);
    switch (request.op) {
      case "spaces":
        return hosted.spaces();
      case "facts":
        return { facts: hosted.facts() };
      case "reset":
        return hosted.reset(request);
      case "step":
        return hosted.step(request);
      case "act":
        return hosted.act(request).then((action) => ({ action }));
      case "observation":
        return { observation: hosted.ofEach((env) => env.ownObservation()), space: hosted.ownSpace() };
      case "actionMasks":
        return { mask: hosted.actionMasks() };
      case "coupling":
        return { coupling: hosted.ofEach((env) => env.coupling()) };
      case "solvePower":
        return { action: hosted.solvePower(request) };
      case "metrics":
        return { metrics: hosted.target.metrics() };
      case "frame":
        return { frame: hosted.ofEach((env) => env.frame()) };
      case "render":
        return this.render(
          hosted.ofEach((env) => env.render()),
          request.rgb,
        );
      case "snapshot":
        return { snapshot: hosted.target.snapshot() };
      case "restore":
        return { observation: hosted.target.restore(request.snapshot as never) };
      case "close":
        this.hosted.delete(request.handle);
        hosted.target.close();
        return {};
    }
  }

  private async render(svg: string | string[], wantsPixels = false): Promise<object> {
    if (!wantsPixels) return { svg };
    return { picture: await (Array.isArray(svg) ? Promise.all(svg.map(rasterise)) : rasterise(svg)) };
  }

  private hello(wanted = PROTOCOL_VERSION): object {
    if (wanted === PROTOCOL_VERSION) {
      return { protocol: PROTOCOL_VERSION, version: PACKAGE_VERSION, maxRequestBytes: this.maxRequestBytes };
    }
    throw new ProtocolError(
      "version",
      `The client speaks protocol ${wanted}, but beamgym ${PACKAGE_VERSION} speaks ${PROTOCOL_VERSION}. ` +
        "Install both from the same release.",
    );
  }
}

/** Answers each request of `input` in order, until it ends. `write` may return a promise to hold back more. */
export async function serve(
  input: AsyncIterable<Buffer> | Iterable<Buffer>,
  write: (reply: Buffer) => unknown,
  maxRequestBytes: number,
  runners: Runners,
): Promise<void> {
  const reader = new RequestReader(maxRequestBytes);
  const server = new Server(maxRequestBytes, new Job(runners));
  try {
    for await (const chunk of input) {
      for (const received of reader.push(chunk)) await write(await server.reply(received));
    }
    for (const received of reader.end()) await write(await server.reply(received));
  } finally {
    server.closeAll();
  }
}
