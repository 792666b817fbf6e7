/** Imports of the data files, by name. The build writes them in (scripts/pack-data.js), as it makes the files. */
export const PACKED: Record<string, () => Promise<{ default: unknown }>> = {};
