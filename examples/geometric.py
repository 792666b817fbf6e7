"""A PyTorch Geometric policy on the padded graph, trained and scored by ppo.py.

pip install stable-baselines3 torch_geometric && python examples/geometric.py
"""

from typing import Any

import torch
from ppo import Graph, centred, main
from torch import Tensor, nn

# PyTorch Geometric 2.8 calls this as it loads, and PyTorch 2.16 no longer has it. Nothing here is scripted.
if not hasattr(torch.jit, "script"):
    torch.jit.script = lambda unchanged: unchanged

from torch_geometric.nn import GINEConv

WIDTH = 16


def edges_of(graph: Graph) -> tuple[Tensor, Tensor]:
    """A batch as one graph: `edge_index` [2, edges], from each neighbour to its node, and `edge_attr`."""
    neighbours = graph["neighbours"].long()
    batch, node, place = (neighbours >= 0).nonzero(as_tuple=True)
    first = batch * neighbours.shape[1]
    edge_index = torch.stack([first + neighbours[batch, node, place], first + node])
    return edge_index, graph["links"][batch, node, place]


class GraphActor(nn.Module):
    def __init__(self, space: Any) -> None:
        super().__init__()
        self.embed = nn.Sequential(nn.Linear(space["nodes"].shape[1], WIDTH), nn.Tanh())
        update = nn.Sequential(nn.Linear(WIDTH, WIDTH), nn.Tanh())
        self.convolve = GINEConv(update, edge_dim=space["links"].shape[2])
        self.head = nn.Linear(2 * WIDTH, 1)

    def forward(self, graph: Graph) -> Any:
        own = self.embed(centred(graph).flatten(0, 1))
        heard = self.convolve(own, *edges_of(graph))
        return self.head(torch.cat([own, heard], 1)).view(graph["action_mask"].shape) / 2


if __name__ == "__main__":
    main(GraphActor, steps=64_000, out="runs/geometric")
