import type { Frame } from "../core/frame.js";
import { renderSceneSvg } from "./draw/document.js";
import { SceneBuilder } from "./scene-builder.js";

/** One frame as an SVG document: the map, and the allocation beside it. */
export function renderFrameSvg(frame: Frame): string {
  const builder = new SceneBuilder(frame);
  const projected = builder.project(frame);
  return renderSceneSvg(builder.layout([projected]), projected.scene);
}
