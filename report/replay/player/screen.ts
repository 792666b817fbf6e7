// Draws each agent's scene at a step, through one window on the map that all of them share.
import { renderSceneSvg } from "../../../env/render/draw/document.js";
import { drawLegend, showsMotion } from "../../../env/render/draw/legend.js";
import { clockText, drawPanel, totalsText, WHOLE_AREA } from "../../../env/render/draw/panel.js";
import { hoverByScript } from "../../../env/render/draw/symbols.js";
import { type Drawn, markup } from "../../../env/render/markup.js";
import type { Box, Scene, Viewport } from "../../../env/render/types.js";
import type { ReplayData } from "../types.js";
import { find, saveSvg } from "./dom.js";
import { followPointer } from "./tooltip.js";

const MAX_ZOOM = 32;
const LEAST_WIDTH = 100;

function fill(element: HTMLElement, width: number, drawn: Drawn): void {
  element.innerHTML = markup`<svg width="${width}" height="${drawn.height}">${drawn.content}</svg>`.text;
}

export class Screen {
  private readonly cards = [...document.querySelectorAll<HTMLElement>(".reel")];
  private readonly refreshTip = followPointer();
  private view = WHOLE_AREA;
  private mapPixels = 1;
  private step = 0;

  /** `onDraw` is told where the map lies in each panel, and what it shows. */
  constructor(
    private readonly data: ReplayData,
    private readonly onDraw?: (map: Box, view: Viewport) => void,
  ) {
    for (const [index, card] of this.cards.entries()) {
      this.panByDragging(find(".panel", card));
      find(".save", card).onclick = () => {
        const scene = this.sceneOf(index);
        saveSvg(`step-${scene.step}.svg`, renderSceneSvg(data.layout, scene, { view: this.view }));
      };
    }
    addEventListener("resize", () => this.layOut());
  }

  show(step: number, isPlaying = false): void {
    this.step = step;
    const { layout } = this.data;
    const width = find(".panel").clientWidth;
    // A hidden page has no width.
    if (width < LEAST_WIDTH) return;
    const scenes = this.cards.map((_, index) => this.sceneOf(index));
    const clock = clockText(scenes.find((scene) => scene.step === step) ?? scenes[0]);
    for (const [index, card] of this.cards.entries()) {
      const scene = scenes[index];
      const panel = drawPanel({ layout, scene, hover: hoverByScript, isPlaying }, width, this.view);
      fill(find(".panel", card), width, panel);
      this.mapPixels = panel.map.width;
      this.onDraw?.(panel.map, this.view);
      const remark = clockText(scene) === clock ? "" : ` · ${clockText(scene).toLowerCase()}`;
      find(".totals", card).textContent = totalsText(layout, scene) + remark;
    }
    find("#clock").textContent = clock;
    find("#scrub").setAttribute("aria-valuetext", clock);
    this.refreshTip();
  }

  layOut(): void {
    const hasMotion = this.data.episodes.some(({ scenes }) => scenes.some(showsMotion));
    const draw = (): number => {
      const legend = find("#legend");
      fill(legend, legend.clientWidth, drawLegend(this.data.layout, legend.clientWidth, hasMotion));
      const width = legend.clientWidth;
      this.show(this.step);
      return legend.clientWidth - width;
    };
    // The first drawing may bring a scroll bar, which narrows the page.
    if (draw() !== 0) draw();
  }

  /** From the whole area, it closes in on the densest users. */
  zoom(factor: number): void {
    const isWhole = this.view.radius === WHOLE_AREA.radius;
    const { x, y } = (isWhole && this.data.layout.closeUp) || this.view;
    this.look({ x, y, radius: this.view.radius / factor });
  }

  private look({ x, y, radius: wanted }: Viewport): void {
    const radius = Math.max(WHOLE_AREA.radius / MAX_ZOOM, Math.min(WHOLE_AREA.radius, wanted));
    const slack = WHOLE_AREA.radius - radius;
    const inside = (units: number): number => Math.max(-slack, Math.min(slack, units));
    this.view = { x: inside(x), y: inside(y), radius };
    find("#player").classList.toggle("zoomed", slack > 0);
    this.show(this.step);
  }

  private panByDragging(panel: HTMLElement): void {
    let last: PointerEvent | undefined;
    panel.onpointerdown = (event) => {
      if (this.view.radius === WHOLE_AREA.radius || !(event.target as Element).closest(".map")) return;
      last = event;
      panel.setPointerCapture(event.pointerId);
    };
    panel.onlostpointercapture = () => {
      last = undefined;
    };
    panel.onpointermove = (event) => {
      if (!last) return;
      const { x, y, radius } = this.view;
      const unitsPerPixel = (2 * radius) / this.mapPixels;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      last = event;
      this.look({ x: x - dx * unitsPerPixel, y: y - dy * unitsPerPixel, radius });
    };
  }

  /** An agent whose episode has ended stays on its last scene. */
  private sceneOf(agent: number): Scene {
    const { scenes } = this.data.episodes[agent];
    return scenes.findLast(({ step }) => step <= this.step) ?? scenes[0];
  }
}
