// The controls' values, as an episode and as the command that evaluates it.
import { formatFigure } from "../../../env/render/markup.js";
import type { OffsetKm } from "../../../env/scenario/layouts.js";
import { find } from "../../../report/replay/player/dom.js";
import { type Episode, PLAYGROUND_ENV_ID, type PresetChoice } from "../types.js";

export type Movable = "users.clusterOffsetsKm" | "protectedSites.offsetsKm";

const LOAD_STEPS = 20;
const LOAD_MULTIPLES = 3;

function input(id: string): HTMLInputElement {
  return find<HTMLInputElement>(`#${id}`);
}

function quoted(word: string): string {
  return /^[\w=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export class Settings {
  preset: PresetChoice;
  /** Null for what still lies where the seed put it. */
  offsets: Record<Movable, (OffsetKm | null)[]> = {
    "users.clusterOffsetsKm": [],
    "protectedSites.offsetsKm": [],
  };

  constructor(private readonly presets: PresetChoice[]) {
    [this.preset] = presets;
    this.takePreset();
  }

  /** Puts the sliders and the map back to the chosen preset's. */
  takePreset(): void {
    this.preset = this.presets[find<HTMLSelectElement>("#preset").selectedIndex];
    const { loadMbps, beams, errorDb, description } = this.preset;
    const step = loadMbps / LOAD_STEPS;
    Object.assign(input("load"), { min: step, max: LOAD_MULTIPLES * loadMbps, step, value: loadMbps });
    input("beams").valueAsNumber = beams;
    input("error").valueAsNumber = errorDb;
    find("#about").textContent = description.replaceAll("`", "");
    this.offsets = { "users.clusterOffsetsKm": [], "protectedSites.offsetsKm": [] };
    this.showValues();
  }

  showValues(): void {
    const mbps = input("load").valueAsNumber;
    const texts = {
      load: mbps < 1000 ? `${formatFigure(mbps, 4)} Mbit/s` : `${formatFigure(mbps / 1000, 4)} Gbit/s`,
      beams: input("beams").value,
      error: `${input("error").value} dB`,
    };
    for (const [id, text] of Object.entries(texts)) {
      find(`#${id}-value`).textContent = text;
      input(id).setAttribute("aria-valuetext", text);
    }
  }

  move(setting: Movable, index: number, offset: OffsetKm): void {
    const offsets = this.offsets[setting];
    offsets[index] = offset;
    this.offsets[setting] = Array.from(offsets, (each) => each ?? null);
  }

  /** Only what differs from the preset is set. Throws for a field that holds no usable number. */
  episode(): Episode {
    const [steps, seed] = ["steps", "seed"].map((id) => {
      const field = input(id);
      if (field.checkValidity()) return field.valueAsNumber;
      throw new Error(
        `${field.labels?.[0].firstChild?.textContent} must be a whole number from ${field.min} to ${field.max}.`,
      );
    });
    const { name, loadMbps, beams, errorDb } = this.preset;
    const sliders: [setting: string, id: string, usual: number][] = [
      ["traffic.loadMbps", "load", loadMbps],
      ["beams", "beams", beams],
      ["csi.errorDb", "error", errorDb],
    ];
    const changes = [
      ...sliders.flatMap(([setting, id, usual]) =>
        input(id).valueAsNumber === usual ? [] : [[setting, input(id).valueAsNumber]],
      ),
      ...Object.entries(this.offsets).filter(([, offsets]) => offsets.length > 0),
    ];
    return { scenario: name, set: { steps, ...Object.fromEntries(changes) }, seed };
  }
}

export function commandOf({ scenario, set, seed }: Episode, agents: string[]): string {
  const settings = Object.entries(set).flatMap(([path, value]) => [
    "--set",
    `${path}=${JSON.stringify(value)}`,
  ]);
  const words = ["--env", PLAYGROUND_ENV_ID, "--scenario", scenario, ...settings];
  const rest = ["--agents", [...new Set(agents)].join(","), "--seed", `${seed}`, "--episodes", "1"];
  return ["beamgym", "eval", ...words, ...rest].map(quoted).join(" ");
}
