import type { Frame } from "../../env/core/frame.js";
import type { Metrics } from "../../env/core/types.js";

export const PLAYGROUND_ENV_ID = "BeamFrequency-v0";

/** What the controls start from under one preset. */
export interface PresetChoice {
  name: string;
  description: string;
  loadMbps: number;
  beams: number;
  errorDb: number;
  channels: number;
  hotspots: number;
  /** The first so many users lie in the hotspots, in turn. */
  clusteredUsers: number;
}

/** What the page carries for its script, as JSON. */
export interface PlaygroundData {
  presets: PresetChoice[];
  /** The source of the worker that plays one agent. */
  workerScript: string;
  /** By the names that the host loads them under. */
  atlases: Record<string, unknown>;
}

export interface Episode {
  scenario: string;
  set: Record<string, unknown>;
  seed: number;
}

/** `agent` is a name or a checkpoint's text. */
export type Request = { start: Episode; agent: string } | { step: true };

export interface Progress {
  frame: Frame;
  metrics: Metrics;
  /** The mean so far. */
  decisionMs: number;
  violations: number;
  hasEnded: boolean;
}

export type Reply = Progress | { error: string };
