// An environment of your own: beamgym eval --import examples/custom-env.js --env OneBeam-v0
import { Box, Dict, defineEnv, register } from "leo-beam-gym/env";

register(
  defineEnv({
    id: "OneBeam-v0",
    description: "One beam hops between cells, and loses a slot whenever it moves.",
    settings: { steps: 200, cells: 4, packetsPerSlot: 0.5, capacityPackets: 6 },
    presets: { busy: { packetsPerSlot: 1 } },
    observationSpace: ({ cells }) =>
      new Dict({
        queuePackets: new Box("float64", [cells], 0, Infinity),
        litCell: new Box("int32", [1], 0, cells - 1),
      }),
    actionSpace: ({ cells }) => new Box("int32", [1], 0, cells - 1),
    start: ({ scenario }) => ({ queuePackets: new Float64Array(scenario.cells), litCell: 0, packetSlots: 0 }),
    advance(state, [cell], { scenario, random }) {
      const queues = state.queuePackets;
      if (cell === state.litCell) queues[cell] = Math.max(0, queues[cell] - scenario.capacityPackets);
      state.litCell = cell;
      // Every cell draws in every slot, whatever the action, so that all agents meet the same traffic.
      for (const each of queues.keys()) queues[each] += random("traffic").poisson(scenario.packetsPerSlot);
      const backlogPackets = queues.reduce((sum, packets) => sum + packets);
      state.packetSlots += backlogPackets;
      return { backlogPackets };
    },
    observe: ({ queuePackets, litCell }) => ({ queuePackets, litCell: [litCell] }),
    rewards: { backlog: ({ backlogPackets }) => -backlogPackets },
    metrics: {
      backlogPackets: {
        better: "lower",
        compute: (state, { step }) => state.packetSlots / Math.max(1, step),
      },
    },
  }),
);
