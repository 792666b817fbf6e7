import type { EpisodeLayout, Scene } from "../../env/render/types.js";

/** One agent's episode. */
export interface AgentEpisode {
  agent: string;
  /** The first and last steps, and every `stride`-th between them. */
  scenes: Scene[];
}

/** What a replay's page carries for its player, as JSON. */
export interface ReplayData {
  layout: EpisodeLayout;
  episodes: AgentEpisode[];
  /** The steps at which any agent has a scene, rising. */
  steps: number[];
  stride: number;
}
