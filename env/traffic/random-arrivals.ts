import { InputError } from "../../runtime/errors.js";
import { Random } from "../core/random.js";
import { AliasTable } from "./alias-table.js";
import { type Arrivals, type ArrivalsState, MAX_PACKETS_PER_STEP } from "./arrival-types.js";

const STREAM = "arrivals";
/** Up to this mean for each user, dealing out one total is quicker than a draw for each. */
const MAX_DEALT_PACKETS_PER_USER = 2;

function checkFits(means: Float64Array): void {
  if (means.every((mean) => mean <= MAX_PACKETS_PER_STEP)) return;
  throw new InputError(
    `A user would get over ${MAX_PACKETS_PER_STEP} packets in a step. Raise traffic.packetKbit or lower traffic.loadMbps.`,
  );
}

/** Independent Poisson counts. A Poisson total that is dealt out by weight has exactly that distribution. */
export class PoissonArrivals implements Arrivals {
  readonly notices = [];
  private readonly total: number;
  private readonly table: AliasTable | undefined;
  private random = new Random(0, STREAM);

  constructor(readonly meanPacketsPerStep: Float64Array) {
    checkFits(meanPacketsPerStep);
    this.total = meanPacketsPerStep.reduce((sum, mean) => sum + mean, 0);
    const isSparse = this.total > 0 && this.total <= MAX_DEALT_PACKETS_PER_USER * meanPacketsPerStep.length;
    this.table = isSparse ? new AliasTable(meanPacketsPerStep) : undefined;
  }

  reset(seed: number): void {
    this.random = new Random(seed, STREAM);
  }

  draw(_step: number, packets: Int32Array): void {
    const { meanPacketsPerStep: means, random, table } = this;
    if (table) {
      packets.fill(0);
      for (let left = random.poisson(this.total); left > 0; left--) packets[table.pick(random.next())]++;
    } else {
      for (let user = 0; user < means.length; user++) packets[user] = random.poisson(means[user]);
    }
  }

  save(): ArrivalsState {
    return { random: this.random.save() };
  }

  load({ random }: ArrivalsState): void {
    if (!random) throw new InputError("The snapshot is not of Poisson traffic.");
    this.random.load(random);
  }
}

/**
 * Each user alternates between Poisson bursts and silence, for times that ignore step borders. They are exponential,
 * or Pareto if a shape α is given, which makes the sum self-similar with a Hurst exponent of (3 − α) / 2.
 */
export class OnOffArrivals implements Arrivals {
  readonly notices = [];
  private readonly onShare: number;
  /** [users] the mean of a step that lies wholly in a burst. */
  private readonly burstMeans: Float64Array;
  private random = new Random(0, STREAM);
  /** [users] */
  private readonly isOn: Uint8Array;
  private readonly untilSwitchMs: Float64Array;

  constructor(
    readonly meanPacketsPerStep: Float64Array,
    private readonly meanOnMs: number,
    private readonly meanOffMs: number,
    private readonly stepMs: number,
    private readonly paretoShape?: number,
  ) {
    this.onShare = meanOnMs / (meanOnMs + meanOffMs);
    this.burstMeans = meanPacketsPerStep.map((mean) => mean / this.onShare);
    checkFits(this.burstMeans);
    this.isOn = new Uint8Array(meanPacketsPerStep.length);
    this.untilSwitchMs = new Float64Array(meanPacketsPerStep.length);
    this.reset(0);
  }

  /** Starts in the steady state, so that short episodes have the mean load too. */
  reset(seed: number): void {
    this.random = new Random(seed, STREAM);
    for (let user = 0; user < this.isOn.length; user++) {
      this.isOn[user] = this.random.next() < this.onShare ? 1 : 0;
      this.untilSwitchMs[user] = this.drawRemainingMs(user);
    }
  }

  draw(_step: number, packets: Int32Array): void {
    const { isOn, untilSwitchMs, burstMeans, stepMs } = this;
    for (let user = 0; user < isOn.length; user++) {
      let leftMs = stepMs;
      let onMs = 0;
      while (untilSwitchMs[user] < leftMs) {
        onMs += isOn[user] * untilSwitchMs[user];
        leftMs -= untilSwitchMs[user];
        isOn[user] ^= 1;
        untilSwitchMs[user] = this.drawSpellMs(user);
      }
      untilSwitchMs[user] -= leftMs;
      onMs += isOn[user] * leftMs;
      packets[user] = onMs > 0 ? this.random.poisson((burstMeans[user] * onMs) / stepMs) : 0;
    }
  }

  save(): ArrivalsState {
    return { random: this.random.save(), isOn: [...this.isOn], untilSwitchMs: [...this.untilSwitchMs] };
  }

  load({ random, isOn, untilSwitchMs }: ArrivalsState): void {
    const users = this.isOn.length;
    if (!random || isOn?.length !== users || untilSwitchMs?.length !== users) {
      throw new InputError(`The snapshot is not of on-off traffic for ${users} users.`);
    }
    this.random.load(random);
    this.isOn.set(isOn);
    this.untilSwitchMs.set(untilSwitchMs);
  }

  /** Of a spell that is met at a random time. An exponential one has no memory, but a Pareto one is then likely long. */
  private drawRemainingMs(user: number): number {
    const shape = this.paretoShape;
    if (shape === undefined) return this.drawSpellMs(user);
    // P(R > r) is 1 − r / mean up to the least spell, and (least / r)^(α − 1) / α beyond.
    const tail = 1 - this.random.next();
    const meanMs = this.isOn[user] ? this.meanOnMs : this.meanOffMs;
    return tail * shape >= 1
      ? meanMs * (1 - tail)
      : meanMs * (1 - 1 / shape) * (tail * shape) ** (-1 / (shape - 1));
  }

  private drawSpellMs(user: number): number {
    const shape = this.paretoShape;
    const meanMs = this.isOn[user] ? this.meanOnMs : this.meanOffMs;
    if (shape !== undefined) return meanMs * (1 - 1 / shape) * (1 - this.random.next()) ** (-1 / shape);
    // Subtracting from 0 keeps a draw of 0 from giving -0, which JSON would not carry.
    return 0 - meanMs * Math.log(1 - this.random.next());
  }
}
