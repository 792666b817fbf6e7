import type { PowerControl } from "./power.js";

type Part = Float64Array | Int32Array | Uint8Array;

/** The best allocation so far, with the prices that go with it. */
export class Incumbent {
  value = 0;
  private readonly live: Part[];
  private readonly kept: Part[];

  constructor({ allocation, nats, duals }: PowerControl) {
    const { beamUser, edges, powerW, noiseW, heard, caused } = allocation;
    this.live = [beamUser, edges, powerW, noiseW, heard, caused, nats, duals.all];
    this.kept = this.live.map((part) => part.slice());
  }

  take(value: number): void {
    this.value = value;
    for (const [index, part] of this.live.entries()) this.kept[index].set(part);
  }

  /** Keeps the present allocation if its value is higher, and otherwise goes back. Says whether it kept it. */
  consider(value: number): boolean {
    const isBetter = value > this.value;
    if (isBetter) this.take(value);
    else for (const [index, part] of this.kept.entries()) this.live[index].set(part);
    return isBetter;
  }
}
