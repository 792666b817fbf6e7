// Speaks when a command has shown no progress for a while. It is a thread, as one step can block the others for minutes.
import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import { activity } from "../runtime/activity.js";

const STANDARD_ERROR = 2;
const FIRST_SILENCE_S = 3;
/** Longer than the interval of the commands' own lines. */
const LATER_SILENCE_S = 12;
const OVER_THE_BAR = isatty(STANDARD_ERROR) ? "\r\x1b[K" : "";

let dueS = FIRST_SILENCE_S;
let seenReports = 0;

setInterval(() => {
  const { steps, reports } = activity();
  const nowS = process.uptime();
  if (reports > seenReports) [seenReports, dueS] = [reports, nowS + LATER_SILENCE_S];
  if (nowS < dueS) return;
  dueS = nowS + LATER_SILENCE_S;
  const played = steps > 0 ? `, ${steps} ${steps === 1 ? "step" : "steps"} played` : "";
  try {
    writeSync(STANDARD_ERROR, `${OVER_THE_BAR}Working: ${Math.round(nowS)} s gone${played}.\n`);
  } catch {
    // A full or closed pipe is no reason to fail the command.
  }
}, 250);
