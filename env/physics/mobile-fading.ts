// The land mobile satellite channel of Loo: a direct ray whose level is log-normal in each of two Markov states,
// clear and shadowed, plus Rayleigh multipath. Together they are Rician.
import { Random } from "../core/random.js";
import { loadParts, type Saved, saveParts } from "../core/snapshot-codec.js";
import { besselJ0 } from "./bessel.js";
import { fromDb, SPEED_OF_LIGHT_M_PER_S } from "./link.js";

/** The distance over which the chances of staying in a state are given. */
const STATE_DISTANCE_M = 100;
const STREAM = "mobile-fading";

export interface ShadowingState {
  /** The chance of being in the same state 100 m further on. */
  stayProbability: number;
  /** Of the direct ray's power. */
  meanDb: number;
  sigmaDb: number;
}

export interface MobileFadingSettings {
  speedKmPerH: number;
  clear: ShadowingState;
  shadowed: ShadowingState;
  /** The distance in which the direct ray's level decorrelates by 1/e. */
  correlationM: number;
  /** The mean power of the multipath, relative to an unshadowed direct ray. */
  multipathDb: number;
}

/** The long-run share of time in shadow. */
export function shadowedShare({ clear, shadowed }: MobileFadingSettings): number {
  return (1 - clear.stayProbability) / (2 - clear.stayProbability - shadowed.stayProbability);
}

type Parts = Pick<MobileFading, "isShadowed" | "level" | "multipath" | "random">;

/** All channels of a terminal share its direct ray. Each has multipath of its own. */
export class MobileFading {
  /** [terminals] */
  readonly isShadowed: Uint8Array;
  /** [terminals] the standard normal process behind the direct ray's level. */
  readonly level: Float64Array;
  /** [terminals, channels, 2] standard normal, in phase and in quadrature. */
  readonly multipath: Float64Array;
  random = new Random(0, STREAM);
  /** From one step to the next. */
  private readonly correlations: Record<"state" | "level" | "multipath", number>;

  constructor(
    private readonly settings: MobileFadingSettings,
    terminals: number,
    private readonly channels: number,
    frequencyHz: number,
    stepMs: number,
  ) {
    this.isShadowed = new Uint8Array(terminals);
    this.level = new Float64Array(terminals);
    this.multipath = new Float64Array(2 * terminals * channels);
    const stepM = (settings.speedKmPerH * stepMs) / 3600;
    this.correlations = {
      // The second eigenvalue of the transition matrix, whose powers give the chain over any distance.
      state:
        (settings.clear.stayProbability + settings.shadowed.stayProbability - 1) **
        (stepM / STATE_DISTANCE_M),
      level: Math.exp(-stepM / settings.correlationM),
      // Clarke's J0(2π f_D T), as a first-order process.
      multipath: besselJ0((2 * Math.PI * stepM * frequencyHz) / SPEED_OF_LIGHT_M_PER_S),
    };
  }

  /** Starts in the steady state. */
  start(seed: number): void {
    this.random = new Random(seed, STREAM);
    this.draw(0, 0, 0);
  }

  advance(): void {
    const { state, level, multipath } = this.correlations;
    this.draw(state, level, multipath);
  }

  /** Fills `faded` with `gains` times the fading's power. Both are [terminals, channels]. */
  apply(gains: Float64Array, faded: Float64Array): void {
    const { settings, channels, multipath } = this;
    const spread = Math.sqrt(fromDb(settings.multipathDb) / 2);
    for (let terminal = 0, cell = 0; terminal < this.level.length; terminal++) {
      const { meanDb, sigmaDb } = this.isShadowed[terminal] ? settings.shadowed : settings.clear;
      const direct = fromDb((meanDb + sigmaDb * this.level[terminal]) / 2);
      for (const end = cell + channels; cell < end; cell++) {
        const inPhase = direct + spread * multipath[2 * cell];
        const quadrature = spread * multipath[2 * cell + 1];
        faded[cell] = gains[cell] * (inPhase * inPhase + quadrature * quadrature);
      }
    }
  }

  /** [steps] what `apply` gave 1, 2, ... steps before the start. The process is reversible, so it is drawn backwards. */
  earlier(seed: number, steps: number, gains: Float64Array): Float64Array[] {
    const now = this.save();
    this.random = new Random(seed, `${STREAM}/earlier`);
    const past = Array.from({ length: steps }, () => {
      const faded = new Float64Array(gains.length);
      this.advance();
      this.apply(gains, faded);
      return faded;
    });
    this.load(now);
    return past;
  }

  save(): Saved<Parts> {
    return saveParts(this.parts());
  }

  load(state: Saved<Parts>): void {
    loadParts(this.parts(), state);
  }

  private parts(): Parts {
    const { isShadowed, level, multipath, random } = this;
    return { isShadowed, level, multipath, random };
  }

  private draw(state: number, level: number, multipath: number): void {
    const { isShadowed, random } = this;
    const share = shadowedShare(this.settings);
    for (let terminal = 0; terminal < isShadowed.length; terminal++)
      isShadowed[terminal] = Number(random.next() < share + state * (isShadowed[terminal] - share));
    random.moveNormals(this.level, level);
    random.moveNormals(this.multipath, multipath);
  }
}
