// The page's side of one worker.
import type { Progress, Reply, Request } from "../types.js";

/** A worker that answers within this is kept, as its compiled code is warm. */
const PATIENCE_MS = 300;

export class Player {
  private worker: Worker;
  /** The worker answers in order, so each reply is for the first of these. */
  private waiting: ((reply: Reply) => void)[] = [];
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly scriptUrl: string) {
    this.worker = this.open();
  }

  /** Rejects with the worker's own message. */
  async ask(request: Request): Promise<Progress> {
    const answer = new Promise<Reply>((resolve) => this.waiting.push(resolve));
    this.last = answer;
    this.worker.postMessage(request);
    const reply = await answer;
    if ("error" in reply) throw new Error(reply.error);
    return reply;
  }

  /** Waits briefly for a decision that is under way, and then stops it. */
  async interrupt(): Promise<void> {
    await Promise.race([this.last, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
    if (this.waiting.length > 0) this.replaceWorker("The decision was interrupted.");
  }

  close(): void {
    this.worker.terminate();
  }

  private replaceWorker(error: string): void {
    this.worker.terminate();
    for (const resolve of this.waiting.splice(0)) resolve({ error });
    this.worker = this.open();
  }

  private open(): Worker {
    const worker = new Worker(this.scriptUrl);
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => this.waiting.shift()?.(data);
    worker.onerror = ({ message }: ErrorEvent): void => {
      if (this.waiting.length > 0)
        this.replaceWorker(`The agent's worker failed: ${message ?? "it could not start"}.`);
    };
    return worker;
  }
}
