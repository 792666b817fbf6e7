// A replay as one HTML file: the recording, the player's script and its controls.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { drawDefinitions } from "../../env/render/draw/map-window.js";
import { type Content, formatFigure, Markup, markup, shorten } from "../../env/render/markup.js";
import { metricTitle } from "../cells.js";
import { scenarioTitle } from "../labels.js";
import { note, noticeList, provenance, renderPage, section, table } from "../page.js";
import type { Replay } from "./replay.js";
import { REPLAY_STYLE } from "./style.js";
import type { ReplayData } from "./types.js";

export const REPLAY_FILE = "replay.html";
const FRAMES_PER_SECOND = [2, 5, 10, 25];

/** The build bundles player/ with the drawing code that `render` uses. */
function playerScript(): string {
  const root = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
  return readFileSync(join(root, "dist", "report", "replay", "player.bundle.js"), "utf8");
}

/** Ticks under the slider, a row for each agent. */
function handoverTicks({ episodes, steps }: ReplayData): Content {
  const rows = episodes.map(({ scenes }, row) =>
    scenes.map(({ step, handovers }) => handovers.length > 0 && markup`M${steps.indexOf(step)} ${row}v.8`),
  );
  return markup`<svg class="ticks" viewBox="0 0 ${steps.length - 1} ${episodes.length}" preserveAspectRatio="none"><title>Handovers</title><path d="${rows}"/></svg>`;
}

function controls(data: ReplayData): Markup {
  const speeds = FRAMES_PER_SECOND.map(
    (speed) => markup`<option value="${speed}"${speed === 10 && " selected"}>${speed} frames/s</option>`,
  );
  const hasHandovers = data.episodes.some(({ scenes }) =>
    scenes.some(({ handovers }) => handovers.length > 0),
  );
  return markup`<div class="card controls">
<button id="play">Play</button>
<button id="back" aria-label="Previous frame">‹</button><button id="forward" aria-label="Next frame">›</button>
<div class="timeline"><input id="scrub" type="range" min="0" max="${data.steps.length - 1}" value="1" aria-label="Time">${handoverTicks(data)}</div>
<span id="clock"></span>
<select id="speed" aria-label="Speed">${speeds}</select>
<button id="handover"${!hasHandovers && " disabled"}>${hasHandovers ? "Next handover" : "No handovers"}</button>
<button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-in" aria-label="Zoom in">+</button></div>`;
}

function panels({ episodes }: ReplayData): Markup {
  const cards = episodes.map(
    ({ agent }) => markup`<figure class="card reel">
<figcaption><h3>${shorten(agent, 60)}</h3><span class="totals"></span><button class="save" aria-label="Save this frame of ${agent} as SVG">SVG</button></figcaption>
<div class="panel" role="img" aria-label="Map and allocation of ${agent}"></div></figure>`,
  );
  return markup`<div class="reels">${cards}</div><div class="card"><div id="legend"></div></div>`;
}

function scoreTable({ data, scores, metricSpecs }: Replay): Markup {
  const rows = [
    ...metricSpecs.map((metric) => ({
      label: metricTitle(metric),
      cells: scores.map(({ metrics }) => formatFigure(metrics[metric.name], 4)),
    })),
    { label: "Violations", cells: scores.map(({ violations }) => `${violations}`) },
  ];
  return table("This episode", rows, [
    { title: "Metric", isText: true, cell: ({ label }) => label },
    ...data.episodes.map(({ agent }, index) => ({
      title: shorten(agent, 32),
      cell: ({ cells }: (typeof rows)[number]) => cells[index],
    })),
  ]);
}

/** What a viewer should know about the recording. */
export function remarksOn({ layout, stride }: ReplayData): string[] {
  return [
    ...(stride > 1
      ? [
          `The replay shows one step in ${stride}. A handover is marked where the satellite differs from the frame before.`,
        ]
      : []),
    ...(layout.groundAt.length === 0 ? ["The environment's frames have no users or cells to draw."] : []),
    ...layout.notes,
  ];
}

export function renderReplay(replay: Replay): string {
  const { data, scenarioName, seed, reward } = replay;
  return renderPage({
    kind: "Replay",
    title: data.episodes.map(({ agent }) => shorten(agent, 60)).join(" beside "),
    summary: `${scenarioTitle(replay)}, seed ${seed}, ${data.steps[data.steps.length - 1]} steps`,
    style: REPLAY_STYLE,
    script: playerScript(),
    body: [
      markup`<noscript>${noticeList(["The replay needs JavaScript."])}</noscript>`,
      markup`<svg class="definitions" aria-hidden="true">${drawDefinitions(data.layout)}</svg>`,
      markup`<div id="player">${controls(data)}${panels(data)}</div><div id="tip" role="tooltip" hidden></div>`,
      note(markup`Point at a user, cell, beam or satellite for its figures, and drag a zoomed map to move it.
<kbd>Space</kbd> plays and pauses, <kbd>←</kbd> <kbd>→</kbd> move one frame (ten with <kbd>Shift</kbd>),
<kbd>Home</kbd> <kbd>End</kbd> go to the ends, <kbd>H</kbd> to the next handover, and <kbd>+</kbd> <kbd>−</kbd> zoom.`),
      noticeList([...remarksOn(data), ...replay.notices], replay.scenario),
      section("This episode", scoreTable(replay)),
      provenance(
        replay.command,
        { Scenario: scenarioName, Reward: reward, Seed: `${seed}` },
        replay.scenario,
      ),
      markup`<script id="recording" type="${replay.embedded.type}">${new Markup(replay.embedded.text)}</script>`,
    ],
  });
}
