import { InputError } from "../../runtime/errors.js";
import { describeSpace } from "../core/fields-of.js";
import { withPlainArrays } from "../core/plain-data.js";
import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import { host, type LineFile } from "../host.js";
import { type ActionOf, type InfoOf, type ObservationOf, Wrapper } from "./wrapper.js";

/** Writes a header, then every reset, restore and step, as JSON Lines. Each line is written at once. */
export class RecordEpisodes<Inner extends Env> extends Wrapper<Inner> {
  private file: LineFile | undefined;
  private episode = -1;
  private steps = 0;

  constructor(inner: Inner, path: string, { overwrite = false }: { overwrite?: boolean } = {}) {
    super(inner);
    this.file = host().createLineFile(path, overwrite);
    this.write({
      type: "header",
      format: "leo-beam-gym/episodes",
      version: 1,
      env: this.id,
      scenario: this.scenario,
      reward: this.rewardName,
      observationSpace: describeSpace(this.observationSpace),
      actionSpace: describeSpace(this.actionSpace),
    });
  }

  override reset(options?: ResetOptions): ResetResult<ObservationOf<Inner>> {
    const result = super.reset(options);
    this.begin("reset", result.info.seed, 0, result.observation);
    return result;
  }

  override restore(snapshot: Snapshot): ObservationOf<Inner> {
    const observation = super.restore(snapshot);
    this.begin("restore", snapshot.seed, snapshot.step, observation);
    return observation;
  }

  override step(
    action: ActionOf<Inner> | ActionInput<ActionOf<Inner>>,
  ): StepResult<ObservationOf<Inner>, InfoOf<Inner>> {
    if (this.episode < 0) throw new InputError("Call reset() on the RecordEpisodes wrapper before step().");
    const parsed = this.actionSpace.parse(action, "action");
    const result = super.step(parsed);
    this.write({ type: "step", episode: this.episode, step: ++this.steps, action: parsed, ...result });
    return result;
  }

  override close(): void {
    this.file?.close();
    this.file = undefined;
    super.close();
  }

  private begin(type: string, seed: number, step: number, observation: unknown): void {
    this.steps = step;
    this.write({ type, episode: ++this.episode, step, seed, observation });
  }

  private write(line: object): void {
    this.file?.append(`${JSON.stringify(line, withPlainArrays)}\n`);
  }
}
