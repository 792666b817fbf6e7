import { countReport } from "../runtime/activity.js";
import { checkDestination } from "../runtime/results-folder.js";
import { capacity } from "../tools/capacity/capacity.js";
import { capacityTables, withoutCells } from "../tools/capacity/table.js";
import { type CapacityRequest, DEFAULT_VARY } from "../tools/capacity/types.js";
import type { OutputFlags } from "./flags.js";
import { divertStandardOutput, print, printJson, printNotice } from "./output.js";
import { publish } from "./results.js";
import { formatTextTable } from "./table.js";

export async function runCapacity(request: CapacityRequest, output: OutputFlags): Promise<void> {
  checkDestination(output);
  divertStandardOutput();
  const record = await capacity({
    ...request,
    onNotice: printNotice,
    onProbe(agent, value) {
      countReport();
      console.error(`${agent}: trying ${request.vary ?? DEFAULT_VARY}=${value}`);
    },
  });
  if (output.json) {
    printJson(withoutCells(record));
    for (const { agent } of record.results.filter(({ status }) => status === "none"))
      printNotice(`No value of ${record.vary} that was tried meets the requirement with ${agent}.`);
  } else print(capacityTables(record).map(formatTextTable).join("\n\n"));
  await publish(record, output);
}
