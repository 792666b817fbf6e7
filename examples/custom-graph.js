// The GNN on an environment of your own: beamgym train --import examples/custom-graph.js --env OneBeam-v0
import { registerGraph } from "leo-beam-gym";
import "./custom-env.js";

registerGraph("OneBeam-v0", {
  nodeFeatures: ["queue", "isLit"],
  // Each cell attends to the two beside it.
  neighbours: 2,
  nodes: ({ queuePackets, litCell }, { cells, capacityPackets }) =>
    Array.from(queuePackets, (packets, cell) => ({
      features: [Math.log1p(packets / capacityPackets), Number(cell === litCell[0])],
      links: [{ to: (cell + 1) % cells }, { to: (cell + cells - 1) % cells }],
    })),
  maxNodes: ({ cells }) => cells,

  // One decision a step, whose candidates are the cells. They have no features besides their nodes'.
  decisions: { light: [] },
  act(_observation, choose, { cells }, teacherAction) {
    const candidates = Array.from({ length: cells }, (_, node) => ({
      node,
      taught: teacherAction?.[0] === node,
    }));
    return [choose("light", candidates)?.node];
  },

  agents: {
    // Empties the lit cell, then moves to the longest queue.
    exhaustive: () => ({
      act: ({ queuePackets, litCell }) =>
        queuePackets[litCell[0]] > 0 ? [litCell[0]] : [queuePackets.indexOf(Math.max(...queuePackets))],
    }),
  },
  // Without a teacher, the network learns from the reward alone.
  recipe: { teacher: "exhaustive" },
});
