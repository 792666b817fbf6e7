import type { Frame } from "../core/frame.js";
import { renderSceneSvg } from "./draw/document.js";
import { StageBuilder } from "./stage.js";

/** One frame as an SVG document: the map, and the allocation beside it. */
export function renderFrameSvg(frame: Frame): string {
  const builder = new StageBuilder(frame);
  const take = builder.take(frame);
  return renderSceneSvg(builder.stage([take]), take.scene);
}
