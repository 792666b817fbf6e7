import type { Scene, Stage } from "../../env/render/types.js";

/** One agent's episode. */
export interface Reel {
  agent: string;
  /** The first and last steps, and every `stride`-th between them. */
  scenes: Scene[];
}

/** What a replay's page carries for its player, as JSON. */
export interface ReplayData {
  stage: Stage;
  reels: Reel[];
  /** The steps at which any reel has a scene, rising. */
  steps: number[];
  stride: number;
}
