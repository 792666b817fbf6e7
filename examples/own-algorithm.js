// An algorithm of your own: beamgym train --import examples/own-algorithm.js --env OneBeam-v0 --policy scorer --recipe stages=elite:40
import { registerAlgorithm } from "leo-beam-gym";
import "./own-network.js";

// Like the cross-entropy method: try some weights on one episode, and move towards the best quarter of them.
registerAlgorithm({
  name: "elite",
  settings: { candidates: 8, spread: 0.4 },
  learningRate: 0.1,
  gradient(rollouts, weights) {
    const [candidates, spread] = [Number(rollouts.settings.candidates), Number(rollouts.settings.spread)];
    const tried = Array.from({ length: candidates }, () =>
      weights.map((weight) => weight + spread * rollouts.random.normal()),
    );
    const costs = rollouts.costsOf(rollouts.newEpisode(), tried);
    const elite = [...costs.keys()].sort((a, b) => costs[a] - costs[b]).slice(0, Math.ceil(candidates / 4));
    // Adam steps against the gradient, so it points from the elite's mean to the present weights.
    const gradient = weights.map((weight, at) =>
      elite.reduce((sum, one) => sum + (weight - tried[one][at]) / elite.length, 0),
    );
    return { gradient, loss: Math.min(...costs) };
  },
});
