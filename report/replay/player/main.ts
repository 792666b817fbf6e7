// The replay's script: the clock and the controls. It runs in the browser.
import type { ReplayData } from "../types.js";
import { find } from "./dom.js";
import { Screen } from "./screen.js";

const LONG_JUMP_FRAMES = 10;

function unpack(base64: string): Promise<ReplayData> {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length).map((_, at) => letters.charCodeAt(at));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const { type, text } = find<HTMLScriptElement>("#recording");
const data: ReplayData = type === "application/gzip" ? await unpack(text) : JSON.parse(text);
const screen = new Screen(data);
const scrub = find<HTMLInputElement>("#scrub");
const lastFrame = data.steps.length - 1;
const handoverFrames = data.episodes
  .flatMap(({ scenes }) => scenes.filter(({ handovers }) => handovers.length > 0))
  .map(({ step }) => data.steps.indexOf(step))
  .sort((a, b) => a - b);
let timer: number | undefined;

function show(frame: number): void {
  scrub.valueAsNumber = Math.max(0, Math.min(lastFrame, frame));
  screen.show(data.steps[scrub.valueAsNumber], timer !== undefined);
}

function pause(): void {
  clearTimeout(timer);
  timer = undefined;
  find("#play").textContent = "Play";
}

function seek(frame: number): void {
  pause();
  show(frame);
}

function playFrom(frame: number): void {
  const delayMs = 1000 / Number(find<HTMLSelectElement>("#speed").value);
  timer = window.setTimeout(() => playFrom(frame + 1), delayMs);
  if (frame >= lastFrame) pause();
  show(frame);
}

function togglePlay(): void {
  if (timer !== undefined) {
    seek(scrub.valueAsNumber);
    return;
  }
  find("#play").textContent = "Pause";
  playFrom((scrub.valueAsNumber + 1) % (lastFrame + 1));
}

function nextHandover(): void {
  const next = handoverFrames.find((frame) => frame > scrub.valueAsNumber) ?? handoverFrames.at(0);
  if (next !== undefined) seek(next);
}

function move(frames: number): void {
  seek(scrub.valueAsNumber + frames);
}

const BUTTONS: Record<string, () => void> = {
  play: togglePlay,
  back: () => move(-1),
  forward: () => move(1),
  handover: nextHandover,
  "zoom-in": () => screen.zoom(2),
  "zoom-out": () => screen.zoom(0.5),
};

const KEYS: Record<string, (frames: number) => void> = {
  " ": togglePlay,
  arrowleft: (frames) => move(-frames),
  arrowright: move,
  home: () => seek(0),
  end: () => seek(lastFrame),
  h: nextHandover,
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
};

for (const [id, act] of Object.entries(BUTTONS)) find(`#${id}`).onclick = act;
scrub.oninput = () => seek(scrub.valueAsNumber);

addEventListener("keydown", (event) => {
  const act = KEYS[event.key.toLowerCase()];
  // These elements keep their own keys.
  const owners = event.key === " " ? "select, summary, .save" : "select, .scroll";
  const isTaken = event.target instanceof Element && event.target.closest(owners);
  if (!act || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act(event.shiftKey ? LONG_JUMP_FRAMES : 1);
});

// Step 0 has no allocation yet, so the page opens on the frame after it.
show(1);
screen.layOut();
