// A counter whose action can also make the server misbehave.
import { Box, Dict, defineEnv, register } from "../../dist/env/index.js";

const [PRINT, SPIN, CRASH] = [1, 2, 3];
console.log("What a module prints is no reply.");
setInterval(() => {}, 1000);

register(
  defineEnv({
    id: "Toy-v0",
    settings: { steps: 3 },
    observationSpace: () => new Box("float64", [1], 0, Infinity),
    actionSpace: () => new Dict({ mode: new Box("int32", [1], 0, 3), add: new Box("float64", [2, 3], 0, 1) }),
    start: ({ random }) => ({ total: random("start").next() }),
    advance(state, { mode, add }) {
      if (mode[0] !== 0) console.log(mode[0] === PRINT ? "x".repeat(200_000) : `mode ${mode[0]}`);
      // The server would turn process.exit into an error, and live on.
      if (mode[0] === CRASH) process.reallyExit(7);
      while (mode[0] === SPIN) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      state.total += add[1];
      return { added: add[1], all: add.slice() };
    },
    observe: ({ total }) => [total],
    rewards: { added: ({ added }) => added },
    metrics: { total: { better: "higher", compute: ({ total }) => total } },
  }),
);
