import { type EvaluationRequest, evaluate } from "../eval/evaluate.js";
import { withoutGround } from "../eval/ground.js";
import { saveEvaluation } from "../eval/save.js";
import { checkDestination } from "../runtime/results-folder.js";
import { formatEvaluation } from "./eval-table.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice, printStatus } from "./output.js";
import { showProgress } from "./progress.js";
import { writeReport } from "./write-report.js";

/** Evaluates with a progress bar, prints the table or the JSON, and gives the folder of the results. */
export async function runEvaluation(request: EvaluationRequest, output: OutputFlags = {}): Promise<string> {
  checkDestination(output);
  divertStandardOutput();
  const progress = showProgress("episodes");
  const evaluation = await evaluate({
    ...request,
    ground: true,
    onNotice: printNotice,
    onProgress: progress.update,
  }).finally(progress.stop);
  if (output.json) printJson(withoutGround(evaluation));
  else print(formatEvaluation(evaluation));
  const folder = saveEvaluation(evaluation, output);
  printStatus(output, `\nResults: ${folder}`);
  await writeReport(folder, output, async () =>
    (await import("../report/evaluation.js")).evaluationReport(evaluation),
  );
  return folder;
}
