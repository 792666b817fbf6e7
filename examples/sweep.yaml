# beamgym sweep examples/sweep.yaml
version: 1
scenarios: [hotspots]
grid:
  traffic.loadMbps: [25000, 35000]
  users.count: [48, 96]
agents: [gnn, local-search, full-reuse]
baseline: full-reuse
episodes: 10
