import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import type { Reporter } from "vitest/node";
import { hasShared } from "./shared.fixture.js";

const exclude = ["**/node_modules/**", "dist/**"];

// Node cannot load tfjs-core's gradients until the build has bundled them.
const alias = {
  "@tensorflow/tfjs-core/dist/register_all_gradients.js": fileURLToPath(
    new URL("dist/training/gradients.js", import.meta.url),
  ),
};
const server = { deps: { external: [/dist\/training\/gradients/] } };

// Tests import single modules, so they get the readers as an entry point would give them.
const setupFiles = ["io/node.ts"];

const listSkipped: Reporter = {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap(({ children }) => [...children.allTests("skipped")]);
    if (hasShared || skipped.length === 0) return;
    console.log("The reference data in ../shared is missing. These tests were skipped:");
    for (const { module, fullName } of skipped) console.log(`  ${module.relativeModuleId} > ${fullName}`);
  },
};

export default defineConfig({
  test: {
    reporters: ["default", listSkipped],
    projects: [
      {
        test: {
          name: "unit",
          alias,
          server,
          setupFiles,
          include: ["**/*.test.ts"],
          exclude: [...exclude, "**/*.integration.test.ts"],
          // Files share their imports: loading them anew for each would cost more than the tests.
          isolate: false,
          maxWorkers: 2,
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: "integration",
          alias,
          server,
          setupFiles,
          include: ["**/*.integration.test.ts"],
          exclude,
          maxWorkers: 2,
          testTimeout: 300_000,
          hookTimeout: 300_000,
        },
      },
    ],
  },
});
