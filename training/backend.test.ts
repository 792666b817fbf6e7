import { expect, test } from "vitest";
import { reasonOf } from "./backend.js";

test.each([
  [{ code: "ERR_MODULE_NOT_FOUND", message: "Cannot find it in /a/b" }, "it is not installed"],
  [new Error("The module (tfjs_binding.node) is not at path: /a/b.node.\nRebuild."), "its binary is missing"],
  [{ code: "ERR_DLOPEN_FAILED", message: "C:\\a\\tfjs_binding.node" }, "its binary does not load"],
  [new Error("No luck in /a/b/c.js or C:\\a\\b.\nRequire stack:"), "No luck in … or …"],
  [new Error("x".repeat(500)), `${"x".repeat(60)}…`],
  ["thrown text", "thrown text"],
])("a backend's failure is told in a few words with no path: %#", (error, reason) => {
  expect(reasonOf(error)).toBe(reason);
});
