// Plays agents on one episode, and keeps as many frames as a page can carry.
import { gzipSync } from "node:zlib";
import type { Env, ResetOptions, ResetResult, StepResult } from "../../env/core/types.js";
import { type ProjectedFrame, SceneBuilder } from "../../env/render/scene-builder.js";
import { type InfoOf, Wrapper } from "../../env/wrappers/wrapper.js";
import type { EpisodeResult } from "../../eval/episode.js";
import { playEpisode } from "../../eval/play.js";
import type { ReplayData } from "./types.js";

/** Leaves room under 10 MB for the rest of the page. */
const MAX_DATA_BYTES = 9_000_000;
/** About what gzip saves, after base64. It bounds the memory that the recorder and the browser need. */
const PACKING_GAIN = 4;
/** Bounds the time spent on frames in a very long episode. */
const MAX_SCENES = 1024;

export interface Recording {
  data: ReplayData;
  /** `data` for the page. It is packed only if it must be, as a browser then takes a moment to open it. */
  embedded: { type: "application/json" | "application/gzip"; text: string };
  /** [agents] */
  scores: EpisodeResult[];
}

/** JSON that no name can break out of, inside a `script` element. */
function embeddedJson(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}

function embed(data: ReplayData, maxBytes: number): Recording["embedded"] {
  const text = embeddedJson(data);
  if (Buffer.byteLength(text) <= maxBytes) return { type: "application/json", text };
  return { type: "application/gzip", text: gzipSync(text).toString("base64") };
}

/** An episode's length is not known ahead, so the stride doubles whenever the frames kept grow too many. */
class Recorder extends Wrapper<Env> {
  builder!: SceneBuilder;
  stride = 1;
  private kept: { projected: ProjectedFrame; bytes: number; isLast: boolean }[] = [];
  private steps = 0;
  private bytes = 0;

  constructor(
    inner: Env,
    private readonly maxBytes: number,
  ) {
    super(inner);
  }

  get frames(): ProjectedFrame[] {
    return this.kept.map(({ projected }) => projected);
  }

  override reset(options?: ResetOptions): ResetResult<unknown> {
    const result = super.reset(options);
    this.builder = new SceneBuilder(this.frame());
    this.keep(false);
    return result;
  }

  override step(action: unknown): StepResult<unknown, InfoOf<Env>> {
    const result = super.step(action);
    const isLast = result.terminated || result.truncated;
    if (++this.steps % this.stride === 0 || isLast) this.keep(isLast);
    return result;
  }

  thinTo(stride: number): void {
    this.stride = stride;
    this.kept = this.kept.filter(({ projected, isLast }) => isLast || projected.scene.step % stride === 0);
    this.bytes = this.kept.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  private keep(isLast: boolean): void {
    const projected = this.builder.project({ ...this.frame(), step: this.steps });
    const bytes = JSON.stringify(projected.scene).length;
    this.kept.push({ projected, bytes, isLast });
    this.bytes += bytes;
    if (this.kept.length > MAX_SCENES || this.bytes > this.maxBytes) this.thinTo(2 * this.stride);
  }
}

/** The same seed gives every agent the same ground, so one layout serves them all. */
export async function recordEpisode(
  env: Env,
  agents: readonly string[],
  seed: number,
  maxBytes = MAX_DATA_BYTES,
): Promise<Recording> {
  const recorders = agents.map(() => new Recorder(env, (PACKING_GAIN * maxBytes) / agents.length));
  const scores: EpisodeResult[] = [];
  for (const [index, agent] of agents.entries())
    scores.push(await playEpisode(recorders[index], { agent, seed }));
  const [{ builder }] = recorders;
  for (let stride = Math.max(...recorders.map((each) => each.stride)); ; stride *= 2) {
    for (const recorder of recorders) recorder.thinTo(stride);
    const episodes = agents.map((agent, index) => ({ agent, scenes: builder.link(recorders[index].frames) }));
    const steps = [...new Set(episodes.flatMap(({ scenes }) => scenes.map(({ step }) => step)))];
    steps.sort((a, b) => a - b);
    const data = {
      layout: builder.layout(recorders.flatMap(({ frames }) => frames)),
      episodes,
      steps,
      stride,
    };
    const embedded = embed(data, maxBytes);
    if (Buffer.byteLength(embedded.text) <= maxBytes || stride > steps[steps.length - 1])
      return { data, embedded, scores };
  }
}
