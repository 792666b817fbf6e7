// The connection that a sweep and a worker each hold, and the files that pass through it.
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { Redis } from "ioredis";
import { InputError } from "../../runtime/errors.js";
import { FILE_REF_PATTERN, type FileRef, refOf, sha256 } from "./store.js";

export const KEY_PREFIX = "beamgym";
export const QUEUE_NAME = "jobs";
/** How long files and unread results stay in Redis after their last use. */
export const KEEP_SECONDS = 7 * 24 * 3600;

/** A worker's reason for failing a job that the sweep can mend by sending the file again. */
export const FILE_LOST = "One of its files is missing from Redis, or damaged.";

const CONNECT_TIMEOUT_MS = 5000;
const PING_INTERVAL_MS = 2000;
/** Long enough for a restart of Redis. Counted in pings, so that a machine that slept does not give up. */
const MISSED_PINGS_LIMIT = 10;

/** A live sweep listens here, so that a worker can tell its jobs from those that a dead sweep left. */
export function channelOfBuild(build: string): string {
  return `${KEY_PREFIX}:sweeps:${build}`;
}

function isDecodable(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** Checks a URL and gives it without its password, for messages. */
export function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  // A "/", "?" or "#" ends the host early, so part of the password would be taken for the address.
  if (/^\w+:\/\/[^/?#]*[/?#].*@/s.test(url) || !isDecodable(`${parsed?.username}:${parsed?.password}`)) {
    throw new InputError(
      "--redis: the user name and password must be percent-encoded. Write % as %25, / as %2F, ? as %3F and # as %23.",
    );
  }
  if (!parsed?.hostname || !/^rediss?:$/.test(parsed.protocol) || !/^\/?\d*$/.test(parsed.pathname)) {
    throw new InputError(
      "--redis must be redis://[user:password@]HOST[:PORT][/DB], or rediss://... for TLS.",
    );
  }
  return `${parsed.protocol}//${parsed.host}${parsed.pathname}`;
}

export class RedisLink {
  private readonly clients: Redis[];
  private readonly timer: NodeJS.Timeout;
  /** What fails each wait that is under way. */
  private readonly waits = new Set<(error: Error) => void>();
  private missedPings = 0;

  private constructor(
    readonly client: Redis,
    readonly address: string,
  ) {
    this.clients = [client];
    this.timer = setInterval(() => this.ping(), PING_INTERVAL_MS);
  }

  static async open(url: string): Promise<RedisLink> {
    const address = addressOf(url);
    // BullMQ needs commands to wait out a lost connection; `within` sets the limit instead.
    const client = new Redis(url, { maxRetriesPerRequest: null, disconnectTimeout: 100 });
    const refusal = new Promise<Error>((resolve) => client.on("error", resolve));
    const silence = sleep(CONNECT_TIMEOUT_MS, new Error("no answer in 5 s"), { ref: false });
    const answer = await Promise.race([client.ping().catch((error: Error) => error), refusal, silence]);
    if (answer === "PONG") return new RedisLink(client, address);
    client.disconnect();
    const { message, code } = answer as NodeJS.ErrnoException;
    throw new InputError(
      `Cannot reach Redis at ${address}: ${(message || `${code}`).replace(/\.$/, "")}. ` +
        "Check the address and the password, and that redis-server is running.",
    );
  }

  private async ping(): Promise<void> {
    if (++this.missedPings > MISSED_PINGS_LIMIT) {
      const seconds = (MISSED_PINGS_LIMIT * PING_INTERVAL_MS) / 1000;
      const message = `Redis at ${this.address} has not answered for ${seconds} s. Finished work is kept.`;
      for (const fail of this.waits) fail(new InputError(message));
    }
    if (await this.client.ping().catch(() => undefined)) this.missedPings = 0;
  }

  /** Waits for `work`, unless Redis stays silent for too long or refuses a command, as when it is full. */
  within<Value>(work: Promise<Value>): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.waits.add(reject);
      work
        .then(resolve, (error: Error) => {
          const isRefusal = error?.name === "ReplyError";
          reject(isRefusal ? new InputError(`Redis at ${this.address} refused: ${error.message}`) : error);
        })
        .finally(() => this.waits.delete(reject));
    });
  }

  /** A further connection, which `close` also ends. */
  duplicate(): Redis {
    const client = this.client.duplicate().on("error", () => {});
    this.clients.push(client);
    return client;
  }

  /** Whether Redis has the file, which it then keeps for longer. */
  async touchFile(ref: FileRef): Promise<boolean> {
    return (await this.client.expire(fileKey(ref), KEEP_SECONDS)) === 1;
  }

  async putFile(bytes: Buffer, name: string): Promise<FileRef> {
    const ref = refOf(bytes, name);
    await this.client.set(fileKey(ref), await promisify(gzip)(bytes), "EX", KEEP_SECONDS);
    return ref;
  }

  /** Undefined for a file that is absent, or that is not what its hash says, which is then dropped. */
  async getFile(ref: FileRef): Promise<Buffer | undefined> {
    const packed = FILE_REF_PATTERN.test(ref) ? await this.client.getBuffer(fileKey(ref)) : null;
    if (packed === null) return undefined;
    const bytes = await promisify(gunzip)(packed).catch(() => undefined);
    if (bytes && ref.startsWith(sha256(bytes))) return bytes;
    await this.dropFile(ref);
    return undefined;
  }

  async dropFile(ref: FileRef): Promise<void> {
    await this.client.del(fileKey(ref));
  }

  /** Gives `tidy` a moment, which it would wait out for ever if Redis were gone, and disconnects. */
  async close(tidy: () => Promise<unknown>): Promise<void> {
    await Promise.race([tidy().catch(() => {}), sleep(CONNECT_TIMEOUT_MS, undefined, { ref: false })]);
    clearInterval(this.timer);
    for (const client of this.clients) client.disconnect();
  }
}

function fileKey(ref: FileRef): string {
  return `${KEY_PREFIX}:files:${ref}`;
}
