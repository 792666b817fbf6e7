// Makes a shipped checkpoint from a run: `node scripts/ship-checkpoint.js RUN FILE`, after a build.
// It keeps the weights and the settings, and leaves out what only resuming needs.
const built = (/** @type {string} */ path) => import(new URL(`../dist/${path}`, import.meta.url).href);
const { readCheckpoint, writeCheckpoint } = await built("agents/networks/checkpoint.js");

const [run, file] = process.argv.slice(2);
writeCheckpoint(file, { ...readCheckpoint(run), state: null });
