import { join } from "node:path";
import { REPLAY_FILE, remarksOn, renderReplay } from "../report/replay/page.js";
import { makeReplay, type ReplayRequest } from "../report/replay/replay.js";
import { checkDestination, saveFiles } from "../runtime/results-folder.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, printJson, printNotice, printStatus } from "./output.js";

export async function runReplay(request: ReplayRequest, output: OutputFlags): Promise<void> {
  checkDestination(output, [REPLAY_FILE]);
  divertStandardOutput();
  const replay = await makeReplay({ ...request, onNotice: printNotice });
  const { data, scores } = replay;
  for (const remark of remarksOn(data)) printNotice(remark);
  const files = { [REPLAY_FILE]: renderReplay(replay) };
  const path = join(saveFiles(output, "replay", files, [REPLAY_FILE]), REPLAY_FILE);
  if (output.json) {
    const results = scores.map(({ steps, metrics, violations }, index) => ({
      agent: data.episodes[index].agent,
      steps,
      metrics,
      violations,
    }));
    const { stride, steps } = data;
    printJson({ format: "leo-beam-gym/replay", version: 1, path, frames: steps.length, stride, results });
  }
  printStatus(output, `Replay: ${path}`);
}
