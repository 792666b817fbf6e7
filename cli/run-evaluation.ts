import { type EvaluationRequest, evaluate } from "../eval/evaluate.js";
import { withoutGround } from "../eval/ground.js";
import { checkDestination } from "../runtime/results-folder.js";
import { formatSummary } from "./eval-summary.js";
import { formatEvaluation } from "./eval-table.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { showProgress } from "./progress.js";
import { publish } from "./results.js";

/** Evaluates with a progress bar, prints the table or the JSON, and gives the folder of the results. */
export async function runEvaluation(
  request: EvaluationRequest,
  output: OutputFlags & { verbose?: boolean } = {},
): Promise<string> {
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
  else print(output.verbose ? formatEvaluation(evaluation) : formatSummary(evaluation));
  return publish(evaluation, output);
}
