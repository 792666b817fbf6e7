# Latency against the slots from a decision to its effect: the second chart of docs/realism.md.
version: 1
scenarios: [hotspots]
grid:
  planLeadSteps: [0, 2, 4, 8]
agents: [gnn, graph-gen, decoder-only, conflict-graph]
baseline: conflict-graph
episodes: 6
