import type { Reproduction } from "./types.js";

/** One for each paper. */
export const REPRODUCTIONS: readonly Reproduction[] = [];
