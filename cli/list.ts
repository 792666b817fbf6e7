import type { Command } from "commander";
import type { EnvListing } from "../eval/catalogue.js";
import { addImportFlag } from "./flags.js";
import { print, printJson } from "./output.js";

export function addListCommand(program: Command): void {
  addImportFlag(
    program
      .command("list")
      .description("list the environments with their scenarios, rewards, metrics and agents")
      .argument("[env-id]", "list this environment alone")
      .option("--json", "print one JSON document"),
  ).action(async (id: string | undefined, flags: { json?: boolean }) => {
    const { listEnvironments } = await import("../eval/catalogue.js");
    const environments = listEnvironments(id);
    if (flags.json) printJson({ environments });
    else print(environments.map(formatListing).join("\n\n"));
  });
}

function formatListing({ id, description, scenarios, rewards, agents, metrics }: EnvListing): string {
  const sections: Record<string, { name: string; description: string }[]> = {
    "Scenarios (the first is the default)": scenarios,
    "Rewards (the first is the default)": rewards,
    Agents: agents.map(({ name, description, slow }) => ({
      name,
      description: slow ? `${description} Slow: runs only when named.` : description,
    })),
    Metrics: metrics.map(({ name, label, better }) => ({
      name,
      description: `${label}; ${better} is better.`,
    })),
  };
  const width = Math.max(...Object.values(sections).flatMap((rows) => rows.map(({ name }) => name.length)));
  const lines = Object.entries(sections).flatMap(([title, rows]) => [
    `  ${title}`,
    ...rows.map((row) => `    ${row.name.padEnd(width)}  ${row.description}`),
  ]);
  return [`${id}: ${description}`, ...lines].join("\n");
}
