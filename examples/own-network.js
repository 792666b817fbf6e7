// A network of your own: beamgym train --import examples/own-network.js --env OneBeam-v0 --policy scorer --network units=6
import { registerNetwork } from "leo-beam-gym";
import "./custom-env.js";

const FEATURES = 2;

// One hidden layer scores each cell, and the beam goes to the best. Evolution trains it, unless the stages say otherwise.
registerNetwork("OneBeam-v0", {
  name: "scorer",
  sizes: { units: 4 },
  tensors: ({ units }) => [
    { name: "hidden", shape: [units, FEATURES], sigma: 1 },
    { name: "output", shape: [units], sigma: 0.1 },
  ],
  create: (_env, { hidden, output }) => ({
    act({ queuePackets, litCell }) {
      const scores = Array.from(queuePackets, (packets, cell) => {
        const [queue, isLit] = [Math.log1p(packets), Number(cell === litCell[0])];
        return output.reduce(
          (sum, weight, unit) =>
            sum + weight * Math.tanh(hidden[FEATURES * unit] * queue + hidden[FEATURES * unit + 1] * isLit),
          0,
        );
      });
      return [scores.indexOf(Math.max(...scores))];
    },
  }),
  recipe: { iterations: 60, noise: 0.3, evolutionLearningRate: 0.1 },
});
