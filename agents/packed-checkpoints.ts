/** Imports of the shipped checkpoints, by name. The build writes them in (scripts/pack-data.js). */
export const PACKED: Record<string, () => Promise<{ default: unknown }>> = {};
