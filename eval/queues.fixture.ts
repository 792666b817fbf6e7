import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ENV_AGENTS } from "../agents/builtin.js";
import { defineEnv } from "../env/core/define-env.js";
import { allDefinitions, register } from "../env/core/registry.js";
import { toySpec } from "../env/core/toy.fixture.js";

const ID = "Queues-v0";

function serveLongest(effort: number, slow = false) {
  const act = ({ backlog }: any) => ({
    queue: [backlog.indexOf(Math.max(...backlog))],
    effort: [effort / 2, effort / 2],
  });
  return { description: "", slow, create: () => ({ act }) };
}

/** The toy queues with agents whose order is known: more effort sends more, up to the budget of 2. */
export function registerQueues(): string {
  if (allDefinitions().some(({ id }) => id === ID)) return ID;
  const metrics = {
    ...toySpec.metrics,
    queued: {
      better: "lower" as const,
      compute: ({ backlog }: any) => backlog.reduce((a: any, b: any) => a + b),
    },
  };
  register(defineEnv({ ...toySpec, id: ID, metrics }));
  ENV_AGENTS[ID] = { heuristics: {}, graphs: [] };
  ENV_AGENTS[ID].heuristics = {
    lazy: serveLongest(0.5),
    steady: serveLongest(1),
    "gnn-like": serveLongest(2),
    greedy: serveLongest(4, true),
    idle: serveLongest(0, true),
    malformed: {
      description: "",
      slow: true,
      create: () => ({ act: () => ({ queue: [99], effort: [0, 0] }) }),
    },
    remembering: {
      description: "",
      slow: true,
      create() {
        let calls = 0;
        return { act: () => ({ queue: [calls++ % 3], effort: [1, 0] }) };
      },
    },
  };
  return ID;
}

/** A folder with these files, removed after the test. */
export function temporaryFolder(files: Record<string, string> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "beamgym-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** As JSON holds it, without what differs from run to run. */
export function withoutTimes(document: unknown): any {
  return JSON.parse(JSON.stringify(document, (key, value) => (key === "decisionMs" ? undefined : value)));
}
