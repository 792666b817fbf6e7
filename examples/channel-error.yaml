# Latency against the error of each report: the first chart of docs/realism.md.
version: 1
scenarios: [hotspots]
grid:
  csi.errorDb: [0, 0.5, 1, 2]
agents: [gnn, graph-gen, tuned-search, conflict-graph, gnn-kmeans]
baseline: conflict-graph
episodes: 6
