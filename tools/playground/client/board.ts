// Draws both agents' latest slot with the replay's screen, and their figures so far.
import { drawDefinitions } from "../../../env/render/draw/map-window.js";
import { formatFigure } from "../../../env/render/markup.js";
import { type ProjectedFrame, SceneBuilder } from "../../../env/render/scene-builder.js";
import { find } from "../../../report/replay/player/dom.js";
import { Screen } from "../../../report/replay/player/screen.js";
import type { ReplayData } from "../../../report/replay/types.js";
import type { Progress } from "../types.js";
import type { Handles } from "./handles.js";

/** Doubles a scale until it holds the values, so that the legend seldom changes. */
function grown(most: number, values: number[]): number {
  const needed = Math.max(...values);
  return needed > most ? most * 2 ** Math.ceil(Math.log2(needed / most)) : most;
}

export class Board {
  private data: ReplayData | undefined;
  private screen: Screen | undefined;
  private builder: SceneBuilder | undefined;
  private before: ProjectedFrame[] = [];

  constructor(private readonly handles: Handles) {}

  /** Starts from each agent's first slot. */
  begin(progress: Progress[], channels: number): void {
    const builder = new SceneBuilder(progress[0].frame);
    this.builder = builder;
    this.before = progress.map(({ frame }) => builder.project(frame));
    const layout = { ...builder.layout(this.before), channels };
    layout.shade = {
      by: "backlogMbit",
      most: Math.max(1e-3, ...this.before.flatMap(({ scene }) => scene.backlogMbit)),
    };
    const episodes = this.before.map(({ scene }) => ({ agent: "", scenes: [scene] }));
    this.data = Object.assign(this.data ?? {}, { layout, episodes, steps: [], stride: 1 });
    this.screen ??= new Screen(this.data, (map, view) => this.handles.follow(map, view));
    find(".definitions").innerHTML = drawDefinitions(layout).text;
    this.handles.lay(layout);
    this.show(progress, false);
    this.screen.layOut();
  }

  show(progress: Progress[], isPlaying: boolean): void {
    const { data, screen, builder } = this;
    if (!data || !screen || !builder) return;
    const frames = progress.map(({ frame }) => builder.project(frame));
    const scenes = frames.map((frame, side) => builder.link([this.before[side], frame])[1]);
    this.before = frames;
    data.episodes = scenes.map((scene) => ({ agent: "", scenes: [scene] }));
    const { shade, allocation } = data.layout;
    const scales = `${shade.most} ${allocation.most}`;
    shade.most = grown(
      shade.most,
      scenes.flatMap(({ backlogMbit }) => backlogMbit),
    );
    allocation.most = Math.max(
      allocation.most,
      ...scenes.flatMap((scene) => scene.allocation.runs.map(([, , , powerW]) => powerW)),
    );
    find<HTMLProgressElement>("#scrub").value = scenes[0].step;
    screen.show(scenes[0].step, isPlaying);
    if (scales !== `${shade.most} ${allocation.most}`) screen.layOut();
    for (const [side, card] of document.querySelectorAll(".reel").entries()) {
      const { metrics, decisionMs, violations } = progress[side];
      const figures = {
        latency: `${formatFigure(metrics.latencyMs, 4)} ms`,
        throughput: `${formatFigure(metrics.throughputMbps, 4)} Mbit/s`,
        decision: `${formatFigure(decisionMs, 2)} ms`,
        violations: `${violations}`,
      };
      for (const [name, text] of Object.entries(figures)) find(`.${name}`, card).textContent = text;
    }
  }

  zoom(factor: number): void {
    this.screen?.zoom(factor);
  }
}
