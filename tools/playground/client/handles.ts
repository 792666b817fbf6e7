// Buttons over the maps, by which a hotspot or the telescope is dragged, or moved with the arrow keys.
import type { Box, EpisodeLayout, MapPoint, Viewport } from "../../../env/render/types.js";
import type { OffsetKm } from "../../../env/scenario/layouts.js";
import type { Movable, Settings } from "./settings.js";

interface Handle {
  setting: Movable;
  index: number;
  at: MapPoint;
  /** One for each agent's map. */
  buttons: HTMLButtonElement[];
}

const ARROWS: Record<string, MapPoint> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** As shares of the window's radius. */
const KEY_STEP = { short: 0.02, long: 0.1 };

function middleOf(points: MapPoint[]): MapPoint {
  return [0, 1].map(
    (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
  ) as MapPoint;
}

export class Handles {
  private handles: Handle[] = [];
  private scale = { kmPerUnit: 1, areaRadius: 1 };
  private window: { map: Box; view: Viewport } | undefined;
  private dragged: Handle | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly onMove: () => void,
  ) {}

  /** For a new episode. The buttons stay while they are the same ones, and so keep the focus. */
  lay(layout: EpisodeLayout): void {
    const { hotspots, clusteredUsers } = this.settings.preset;
    const clustered = layout.groundAt.slice(0, clusteredUsers);
    const wanted = [
      ...Array.from({ length: hotspots }, (_, index) => ({
        setting: "users.clusterOffsetsKm" as const,
        index,
        drawn: middleOf(clustered.filter((_, user) => user % hotspots === index)),
      })),
      ...layout.sites.map(({ at }, index) => ({
        setting: "protectedSites.offsetsKm" as const,
        index,
        drawn: at,
      })),
    ];
    this.scale = layout;
    if (wanted.length !== this.handles.length) {
      for (const button of this.handles.flatMap(({ buttons }) => buttons)) button.remove();
      this.handles = wanted.map(({ setting, index }) => this.create(setting, index));
    }
    for (const [place, { setting, index, drawn }] of wanted.entries()) {
      const offset = this.settings.offsets[setting][index];
      const handle = this.handles[place];
      if (handle !== this.dragged)
        handle.at = offset ? [offset[0] / layout.kmPerUnit, -offset[1] / layout.kmPerUnit] : drawn;
    }
  }

  /** Call it whenever the maps are drawn. */
  follow(map: Box, view: Viewport): void {
    this.window = { map, view };
    for (const { at, buttons } of this.handles) {
      const [x, y] = [at[0] - view.x, at[1] - view.y].map(
        (units) => (0.5 + units / (2 * view.radius)) * map.width,
      );
      for (const button of buttons) {
        button.hidden = Math.min(x, y) < 0 || Math.max(x, y) > map.width;
        Object.assign(button.style, { left: `${map.left + x}px`, top: `${map.top + y}px` });
      }
    }
  }

  private create(setting: Movable, index: number): Handle {
    const isHotspot = setting === "users.clusterOffsetsKm";
    const handle: Handle = { setting, index, at: [0, 0], buttons: [] };
    for (const stage of document.querySelectorAll(".stage")) {
      const button = stage.appendChild(document.createElement("button"));
      button.className = "handle";
      button.dataset.mark = isHotspot ? `${index + 1}` : "T";
      button.title = `${isHotspot ? `Hotspot ${index + 1}` : "Telescope"}: drag it, or use the arrow keys`;
      button.setAttribute("aria-label", button.title);
      // The second map's handles repeat the first's.
      if (handle.buttons.push(button) > 1) button.tabIndex = -1;
      this.listen(button, handle);
    }
    return handle;
  }

  private listen(button: HTMLButtonElement, handle: Handle): void {
    let last: PointerEvent;
    let hasMoved = false;
    button.onpointerdown = (event) => {
      [last, hasMoved, this.dragged] = [event, false, handle];
      button.setPointerCapture(event.pointerId);
    };
    button.onpointermove = (event) => {
      if (this.dragged !== handle || !this.window) return;
      const radiusPixels = this.window.map.width / 2;
      this.shift(handle, [
        (event.clientX - last.clientX) / radiusPixels,
        (event.clientY - last.clientY) / radiusPixels,
      ]);
      hasMoved ||= event.clientX !== last.clientX || event.clientY !== last.clientY;
      last = event;
    };
    button.onlostpointercapture = () => {
      this.dragged = undefined;
      if (hasMoved) this.drop(handle);
    };
    button.onkeydown = (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      const step = event.shiftKey ? KEY_STEP.long : KEY_STEP.short;
      this.shift(handle, ARROWS[event.key].map((sign) => sign * step) as MapPoint);
      this.drop(handle);
    };
  }

  /** By shares of the window's radius, and no farther than its edge or the area's rim. */
  private shift(handle: Handle, [right, down]: MapPoint): void {
    if (!this.window) return;
    const { map, view } = this.window;
    const inView = (units: number, middle: number): number =>
      Math.max(middle - 0.99 * view.radius, Math.min(middle + 0.99 * view.radius, units));
    const [x, y] = [
      inView(handle.at[0] + right * view.radius, view.x),
      inView(handle.at[1] + down * view.radius, view.y),
    ];
    const share = Math.min(1, this.scale.areaRadius / Math.hypot(x, y));
    handle.at = [share * x, share * y];
    this.follow(map, view);
  }

  private drop({ setting, index, at: [x, y] }: Handle): void {
    this.settings.move(
      setting,
      index,
      [x, -y].map((units) => Math.round(units * this.scale.kmPerUnit) + 0) as OffsetKm,
    );
    this.onMove();
  }
}
