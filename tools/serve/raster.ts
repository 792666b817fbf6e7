// A frame's SVG as pixels, for video recorders.

export interface Picture {
  width: number;
  height: number;
  /** [height, width, 3] */
  rgb: Uint8Array;
}

/** A video needs one size, though a legend may gain a row. Both are multiples of a codec's blocks. */
const WIDTH = 1040;
const HEIGHT = 720;
const WHITE = 255;

/** Scaled down to fit if need be, on white. Text needs a font of the system's. */
export async function rasterise(svg: string): Promise<Picture> {
  const { Resvg } = await import("@resvg/resvg-js");
  const drawnHeight = Number(/ height="([\d.]+)"/.exec(svg)?.[1]);
  const fitTo =
    drawnHeight > HEIGHT
      ? { mode: "height" as const, value: HEIGHT }
      : { mode: "width" as const, value: WIDTH };
  const { pixels, width, height } = new Resvg(svg, { fitTo, background: "#fff" }).render();
  const rgb = new Uint8Array(3 * WIDTH * HEIGHT).fill(WHITE);
  for (let row = 0; row < Math.min(height, HEIGHT); row++) {
    for (let column = 0; column < Math.min(width, WIDTH); column++) {
      for (let colour = 0; colour < 3; colour++)
        rgb[3 * (row * WIDTH + column) + colour] = pixels[4 * (row * width + column) + colour];
    }
  }
  return { width: WIDTH, height: HEIGHT, rgb };
}
