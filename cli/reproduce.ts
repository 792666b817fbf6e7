import type { Command } from "commander";
import { addOutputFlags } from "./flags.js";
import type { ReproduceFlags } from "./run-reproduction.js";

export function addReproduceCommand(program: Command): void {
  addOutputFlags(
    program
      .command("reproduce")
      .description("rerun a paper's experiments, and compare its claims with the measurements")
      .argument("<env-id|3gpp|all>", "the environment whose paper to reproduce, or 3GPP's calibration")
      .option("--quick", "use fewer seeds and shorter episodes, only to check that it runs"),
  ).action(async (target: string, flags: ReproduceFlags) => {
    const { runReproduction } = await import("./run-reproduction.js");
    const { REPRODUCTIONS } = await import("../eval/reproduce/builtin.js");
    await runReproduction(target, REPRODUCTIONS, flags);
  });
}
