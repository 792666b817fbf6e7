import { expect, test } from "vitest";
import { make } from "../../../env/make.js";
import { RuleGenerator } from "../../networks/gnn/decoder-only.js";
import { rules } from "./rules.js";
import { beamFrequencyGraph, builderAt, SEARCH_EFFORT } from "./task.js";

const USER_KIND = 1;

/** Takes the first user who is taught, and counts those of each decision. */
class Pupil extends RuleGenerator {
  costNetwork = { forward: () => new Float32Array(0) };
  taughtCounts: number[] = [];
  private taught: boolean[] = [];
  private isUser = false;

  override begin(kind: number, maxCandidates: number): void {
    super.begin(kind, maxCandidates);
    [this.taught, this.isUser] = [[], kind === USER_KIND];
  }

  override addCandidate(_from?: number, _to?: number, taught = false): number {
    this.taught.push(taught);
    return super.addCandidate();
  }

  override choose(mayStop: boolean): number {
    if (!this.isUser || !this.taught.includes(true)) return super.choose(mayStop);
    this.taughtCounts.push(this.taught.filter(Boolean).length);
    return this.taught.indexOf(true);
  }
}

test("distillation teaches one user a decision, and following it gives the search's users", () => {
  const env = make("BeamFrequency-v0", { scenario: "loaded", set: { beams: 4, "users.count": 12 } });
  const { observation } = env.reset({ seed: 0 });
  const { shape } = beamFrequencyGraph;
  const searched = builderAt(SEARCH_EFFORT)(env)(observation, new RuleGenerator(shape, rules));
  const pupil = new Pupil(shape, rules);
  const built = builderAt({ firstSweeps: 2, sweeps: 1, revisions: 0, moves: 0 })(env)(
    observation,
    pupil,
    searched,
  );
  expect(pupil.taughtCounts).toEqual([1, 1, 1, 1]);
  expect(built.beamUser.slice().sort()).toEqual(searched.beamUser.slice().sort());
});
