import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../runtime/errors.js";
import { makeFolder, writeFailure } from "../../runtime/write-file.js";
import { describeSpace } from "../core/fields-of.js";
import { withPlainArrays } from "../core/plain-data.js";
import type { ActionInput, Env, ResetOptions, ResetResult, Snapshot, StepResult } from "../core/types.js";
import { type ActionOf, type InfoOf, type ObservationOf, Wrapper } from "./wrapper.js";

function createFile(path: string, overwrite: boolean): number {
  try {
    makeFolder(dirname(path));
    return openSync(path, overwrite ? "w" : "wx");
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") {
      throw new InputError(`${path} exists. Choose another path, or pass { overwrite: true }.`);
    }
    throw writeFailure(`${path} cannot be written`, error);
  }
}

/** A line that does not fit is taken back, and none is written after the gap. */
function lineAppender(path: string): (file: number, line: string) => void {
  let wholeBytes = 0;
  let failure: InputError | undefined;
  return (file, line) => {
    if (failure) throw failure;
    try {
      writeFileSync(file, line);
      wholeBytes += Buffer.byteLength(line);
    } catch (error) {
      failure = writeFailure(`${path} ends at its last whole line`, error);
      if (fstatSync(file).isFile()) ftruncateSync(file, wholeBytes);
      throw failure;
    }
  };
}

/** Writes a header, then every reset, restore and step, as JSON Lines. Each line is written at once. */
export class RecordEpisodes<Inner extends Env> extends Wrapper<Inner> {
  private file: number | undefined;
  private episode = -1;
  private steps = 0;
  private readonly append: (file: number, line: string) => void;

  constructor(inner: Inner, path: string, { overwrite = false }: { overwrite?: boolean } = {}) {
    super(inner);
    this.file = createFile(path, overwrite);
    this.append = lineAppender(path);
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
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
    super.close();
  }

  private begin(type: string, seed: number, step: number, observation: unknown): void {
    this.steps = step;
    this.write({ type, episode: ++this.episode, step, seed, observation });
  }

  private write(line: object): void {
    if (this.file !== undefined) this.append(this.file, `${JSON.stringify(line, withPlainArrays)}\n`);
  }
}
