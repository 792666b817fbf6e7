// The playground's script: the clock and the controls. It runs in the browser.
import * as d3Geo from "d3-geo";
import * as topojson from "topojson-client";
import { setHost } from "../../../env/host.js";
import { browserHost } from "../../../io/browser-host.js";
import { find } from "../../../report/replay/player/dom.js";
import type { PlaygroundData, Progress } from "../types.js";
import { Board } from "./board.js";
import { Handles } from "./handles.js";
import { Player } from "./player.js";
import { commandOf, Settings } from "./settings.js";

const MAX_CHECKPOINT_BYTES = 64_000_000;
/** A decision that takes longer is said to be under way. */
const SLOW_MS = 700;

const { presets, workerScript, atlases }: PlaygroundData = JSON.parse(find<HTMLScriptElement>("#data").text);
setHost(browserHost({ "d3-geo": d3Geo, "topojson-client": topojson, ...atlases }, {}));

const scriptUrl = URL.createObjectURL(new Blob([workerScript], { type: "text/javascript" }));
const menus = [...document.querySelectorAll<HTMLSelectElement>(".agent")];
const players = menus.map(() => new Player(scriptUrl));
const settings = new Settings(presets);
const board = new Board(new Handles(settings, restart));
/** The texts of the user's checkpoints, by their entries in the menus. */
const checkpoints = new Map<string, string>();

/** Rises with each restart, after which the replies to earlier requests are dropped. */
let round = 0;
let phase: "waiting" | "ready" | "ended" | "failed" = "waiting";
let isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;
let timer: number | undefined;

function tell(problem: string): void {
  find("#problem").textContent = problem;
}

function enter(next: typeof phase): void {
  phase = next;
  find("#player").dataset.phase = phase;
  const isOver = phase === "ended" || phase === "failed";
  find("#play").textContent = isOver ? "Again" : isPlaying ? "Pause" : "Play";
  find("#status").textContent = phase === "ended" ? "The episode has ended." : "";
}

/** Runs requests to both workers, shows what they give, and goes on to the next slot while playing. */
async function advance(ask: () => Promise<Progress[]>, show: (progress: Progress[]) => void): Promise<void> {
  const [ownRound, startMs] = [round, performance.now()];
  clearTimeout(timer);
  enter("waiting");
  const slow = setTimeout(() => {
    if (round === ownRound) find("#status").textContent = "Waiting for an agent. The controls still work.";
  }, SLOW_MS);
  try {
    const progress = await ask();
    if (round !== ownRound) return;
    show(progress);
    enter(progress[0].hasEnded ? "ended" : "ready");
    const periodMs = 1000 / Number(find<HTMLSelectElement>("#speed").value);
    if (isPlaying) timer = window.setTimeout(step, periodMs - (performance.now() - startMs));
  } catch (error) {
    if (round !== ownRound) return;
    tell((error as Error).message);
    enter("failed");
  } finally {
    clearTimeout(slow);
  }
}

function step(): void {
  if (phase !== "ready") return;
  void advance(
    () => Promise.all(players.map((player) => player.ask({ step: true }))),
    (progress) => board.show(progress, isPlaying),
  );
}

/** Any change starts the episode again, so that the figures are those of the command shown. */
function restart(): void {
  const ownRound = ++round;
  tell("");
  const ask = async (): Promise<Progress[]> => {
    const start = settings.episode();
    const agents = menus.map(({ value }) => value);
    find("#command").textContent = commandOf(start, agents);
    find<HTMLProgressElement>("#scrub").max = Number(start.set.steps);
    await Promise.all(players.map((player) => player.interrupt()));
    if (round !== ownRound) return [];
    return Promise.all(
      players.map((player, side) =>
        player.ask({ start, agent: checkpoints.get(agents[side]) ?? agents[side] }),
      ),
    );
  };
  void advance(ask, (progress) => board.begin(progress, settings.preset.channels));
}

function togglePlay(): void {
  const isOver = phase === "ended" || phase === "failed";
  isPlaying = isOver || !isPlaying;
  clearTimeout(timer);
  enter(phase);
  if (isOver) restart();
  else if (isPlaying) step();
}

function stepOnce(): void {
  isPlaying = false;
  enter(phase);
  step();
}

/** It is tried in a worker of its own, so that a bad one leaves the episode as it is. */
async function loadCheckpoint(file: File): Promise<void> {
  const trial = new Player(scriptUrl);
  try {
    if (file.size > MAX_CHECKPOINT_BYTES)
      throw new Error(`It is over ${MAX_CHECKPOINT_BYTES / 1e6} MB, which no checkpoint is.`);
    // With a line break, no text can pass for an agent's name.
    const text = `${await file.text()}\n`;
    await trial.ask({ start: settings.episode(), agent: text });
    const path = `./${file.name}`;
    if (!checkpoints.has(path)) for (const menu of menus) menu.add(new Option(file.name, path));
    checkpoints.set(path, text);
    menus[1].value = path;
    restart();
  } catch (error) {
    const reason = (error as Error).message
      .replace("The given checkpoint", "It")
      .replace(/ Use --env .*/, "");
    tell(
      `${file.name} was not loaded. ${reason} Choose the checkpoint.json of a run of beamgym train on BeamFrequency.`,
    );
  } finally {
    trial.close();
  }
}

const BUTTONS: Record<string, () => void> = {
  play: togglePlay,
  forward: stepOnce,
  restart,
  "zoom-in": () => board.zoom(2),
  "zoom-out": () => board.zoom(0.5),
};
const KEYS: Record<string, () => void> = {
  " ": togglePlay,
  arrowright: stepOnce,
  r: restart,
  "+": BUTTONS["zoom-in"],
  "=": BUTTONS["zoom-in"],
  "-": BUTTONS["zoom-out"],
};

for (const [id, act] of Object.entries(BUTTONS)) find(`#${id}`).onclick = act;
for (const menu of menus) menu.onchange = restart;
for (const field of document.querySelectorAll<HTMLInputElement>(".settings input:not([type=file])")) {
  field.oninput = () => settings.showValues();
  field.onchange = restart;
}
for (const [id, type] of [
  ["preset", "change"],
  ["reset", "click"],
]) {
  find(`#${id}`).addEventListener(type, () => {
    settings.takePreset();
    restart();
  });
}
const picker = find<HTMLInputElement>("#checkpoint");
picker.onchange = async () => {
  if (picker.files?.[0]) await loadCheckpoint(picker.files[0]);
  // So that the same file can be chosen again once it has been mended.
  picker.value = "";
};

addEventListener("keydown", (event) => {
  const act = KEYS[event.key.toLowerCase()];
  // These elements keep their own keys.
  const owners = event.key === " " ? "button, input, select" : "input, select";
  const isTaken = event.target instanceof Element && event.target.closest(owners);
  if (!act || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
});

restart();
