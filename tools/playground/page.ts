// The playground as one HTML file: the simulator, the agents and their weights, the maps and the controls.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { agentsOf } from "../../agents/registry.js";
import type { BeamFrequencyScenario } from "../../env/beam-frequency/scenarios.js";
import { host } from "../../env/host.js";
import { definitionOf } from "../../env/make.js";
import { Markup, markup } from "../../env/render/markup.js";
import { resolveScenario } from "../../env/scenario/resolve.js";
import { note, noticeList, renderPage, section } from "../../report/page.js";
import { REPLAY_STYLE } from "../../report/replay/style.js";
import { PLAYGROUND_STYLE } from "./style.js";
import { PLAYGROUND_ENV_ID, type PlaygroundData, type PresetChoice } from "./types.js";

const FIRST_AGENTS = ["graph-gen", "matching-sca"];
const SLOTS_PER_SECOND = [2, 10, 30, 100];
const ATLASES = ["50m", "110m"].map((resolution) => `#atlas/countries-${resolution}.json`);

/** The build bundles client/ and worker.ts. */
function bundle(name: string): string {
  const root = dirname(createRequire(import.meta.url).resolve("leo-beam-gym/package.json"));
  return readFileSync(join(root, "dist", "tools", "playground", `${name}.bundle.js`), "utf8");
}

/** Those whose users are drawn, as the page carries no list of cities. */
function presetChoices(): PresetChoice[] {
  const definition = definitionOf(PLAYGROUND_ENV_ID);
  return Object.entries(definition.presets).flatMap(([name, { description }]) => {
    const { users, traffic, beams, csi, band } = resolveScenario(definition, name) as BeamFrequencyScenario;
    if (users.cities) return [];
    const sliders = { loadMbps: traffic.loadMbps, beams, errorDb: csi.errorDb };
    const clusteredUsers = Math.round(users.count * users.clusteredShare);
    return {
      name,
      description,
      ...sliders,
      channels: band.channels,
      hotspots: users.clusters,
      clusteredUsers,
    };
  });
}

function slider(id: string, label: string, range: Markup = markup``): Markup {
  return markup`<label>${label} <span id="${id}-value" class="value"></span><input id="${id}" type="range" aria-label="${label}" ${range}></label>`;
}

function settingsCard(presets: PresetChoice[]): Markup {
  return markup`<div class="card settings">
<label>Scenario<select id="preset" autocomplete="off">${presets.map(({ name }) => markup`<option>${name}</option>`)}</select></label>
${slider("load", "Load")}${slider("beams", "Beams", markup`min="1" max="48"`)}
${slider("error", "Channel error", markup`min="0" max="6" step="0.5"`)}
<label>Slots<input id="steps" type="number" min="1" max="100000" value="1000" required></label>
<label>Seed<input id="seed" type="number" min="0" max="1000000" value="0" required></label>
<label class="wide">Your own checkpoint<input id="checkpoint" type="file" accept=".json,application/json"></label>
<p class="note"><span id="about"></span> <button id="reset">Reset the sliders and the map</button></p></div>`;
}

function controls(): Markup {
  const speeds = SLOTS_PER_SECOND.map(
    (speed) => markup`<option value="${speed}"${speed === 10 && " selected"}>${speed} slots/s</option>`,
  );
  return markup`<div class="card controls">
<button id="play">Play</button><button id="forward">Step</button><button id="restart">Restart</button>
<progress id="scrub" value="0" aria-label="Episode"></progress><span id="clock"></span>
<select id="speed" aria-label="Speed">${speeds}</select>
<button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-in" aria-label="Zoom in">+</button>
<span id="status" role="status"></span><p id="problem" role="alert"></p></div>`;
}

function agentCard(chosen: string, side: number): Markup {
  const options = Object.entries(agentsOf(PLAYGROUND_ENV_ID)).map(
    ([name, { description }]) =>
      markup`<option title="${description}"${name === chosen && " selected"}>${name}</option>`,
  );
  const which = side === 0 ? "first" : "second";
  const figures = {
    latency: "Mean latency",
    throughput: "Throughput",
    decision: "Decision time",
    violations: "Violations",
  };
  return markup`<figure class="card reel">
<figcaption><select class="agent" autocomplete="off" aria-label="The ${which} agent">${options}</select><span class="totals"></span><button class="save" aria-label="Save the ${which} agent's frame as SVG">SVG</button></figcaption>
<dl class="figures">${Object.entries(figures).map(([name, label]) => markup`<div><dt>${label}</dt><dd class="${name}">–</dd></div>`)}</dl>
<div class="stage"><div class="panel" role="img" aria-label="Map and allocation of the ${which} agent"></div></div></figure>`;
}

export function renderPlayground(): string {
  const data: PlaygroundData = {
    presets: presetChoices(),
    workerScript: bundle("worker"),
    atlases: Object.fromEntries(ATLASES.map((name) => [name, host().load(name)])),
  };
  return renderPage({
    kind: "Playground",
    title: "Two agents on the same traffic",
    summary:
      "One satellite shares its beams, channels and power among users, slot by slot. It all runs in this page.",
    style: REPLAY_STYLE + PLAYGROUND_STYLE,
    script: bundle("client"),
    runsWorkers: true,
    body: [
      markup`<noscript>${noticeList(["The playground needs JavaScript."])}</noscript>`,
      markup`<svg class="definitions" aria-hidden="true"></svg>`,
      markup`<div id="player">${settingsCard(data.presets)}${controls()}<div class="reels">${FIRST_AGENTS.map(agentCard)}</div>
<div class="card"><div id="legend"></div></div></div><div id="tip" role="tooltip" hidden></div>`,
      note(markup`Drag a numbered hotspot or the telescope (T), or reach it with <kbd>Tab</kbd> and use the arrow keys.
Any change starts the episode again. <kbd>Space</kbd> plays and pauses, <kbd>→</kbd> steps, <kbd>R</kbd> restarts, and
<kbd>+</kbd> <kbd>−</kbd> zoom. The figures are means over the slots so far, and decision times are this browser's.`),
      section(
        "Evaluate these settings",
        markup`<div class="card"><pre id="command" tabindex="0"></pre></div>`,
        note("One episode proves little. Raise --episodes for confidence intervals."),
      ),
      markup`<script id="data" type="application/json">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>`,
    ],
  });
}
