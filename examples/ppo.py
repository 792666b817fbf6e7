"""Trains Stable-Baselines3's PPO, with one small network shared by all users, and scores it on `loaded`.

pip install stable-baselines3 && python examples/ppo.py
"""

import argparse
import copy
from contextlib import closing
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.policies import BasePolicy
from stable_baselines3.common.vec_env import VecEnvWrapper
from torch import Tensor, nn

import leo_beam_gym
from leo_beam_gym.sb3 import BeamVecEnv

VIEW: dict[str, Any] = {"priority_action": True, "graph_observation": True}
SETTINGS: dict[str, Any] = {"n_steps": 20, "batch_size": 320, "n_epochs": 2, "gamma": 0.5, "gae_lambda": 0.5}
LOG_PACKETS = 2  # The column of ln(packets) / 2; see feature_names.
Graph = dict[str, Tensor]


def mlp(inputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, 32), nn.Tanh(), nn.Linear(32, 1))


def centred(graph: Graph) -> Tensor:
    """Each user's features less the mean of those who wait, as priorities count only against each other."""
    mask = graph["action_mask"].unsqueeze(-1).float()
    return graph["nodes"] - (graph["nodes"] * mask).sum(1, keepdim=True) / mask.sum(1, keepdim=True).clamp(
        min=1
    )


class NodeActor(nn.Module):
    """Every user's features go through the same network."""

    def __init__(self, space: Any) -> None:
        super().__init__()
        self.network = mlp(space["nodes"].shape[1])

    def forward(self, graph: Graph) -> Any:
        return self.network(centred(graph)).squeeze(-1) / 2


class SharedPolicy(BasePolicy):
    def __init__(self, observations: Any, actions: Any, rate: Any, actor: Any, **_: Any) -> None:
        super().__init__(observations, actions)
        self.actor, self.critic = actor(observations), mlp(observations["nodes"].shape[1])
        self.optimizer = torch.optim.Adam(self.parameters(), rate(1))

    def priorities(self, graph: Graph) -> Any:
        return torch.distributions.Normal(self.actor(graph), 0.1, validate_args=False)

    def predict_values(self, graph: Graph) -> Any:
        return self.critic(graph["nodes"].mean(1))

    def evaluate_actions(self, graph: Graph, actions: Tensor) -> Any:
        # Masked users would only add noise. With a sum over the rest, PPO's clipping would stop every update.
        log_prob = (self.priorities(graph).log_prob(actions) * graph["action_mask"]).mean(1)
        return self.predict_values(graph), log_prob, None

    def forward(self, graph: Graph) -> Any:
        actions = self.priorities(graph).sample()
        return actions, *self.evaluate_actions(graph, actions)[:2]

    def _predict(self, observation: Any, deterministic: bool = False) -> Any:
        return self.actor(observation) if deterministic else self.priorities(observation).sample()


def packets(graph: Any) -> Any:
    return np.exp(2 * graph["nodes"][..., LOG_PACKETS]) * graph["action_mask"]


class QueueDrift(VecEnvWrapper):
    """Rewards the fall in the queues' Euclidean norm. On latency itself, PPO learns to starve the crowds."""

    def reset(self) -> Any:
        graphs = self.venv.reset()
        self.norms = np.linalg.norm(packets(graphs), axis=1)
        return graphs

    def step_wait(self) -> Any:
        graphs, _, ended, infos = self.venv.step_wait()
        before, self.norms = self.norms, np.linalg.norm(packets(graphs), axis=1)
        return graphs, np.where(ended, 0, before - self.norms), ended, infos


class Curve(BaseCallback):
    """Prints the geometric mean latency on eight validation seeds, whenever the steps have doubled."""

    next_steps = 0

    def _on_step(self) -> bool:
        if self.num_timesteps >= self.next_steps:
            self.next_steps = max(4000, 2 * self.next_steps)
            with closing(
                leo_beam_gym.BeamVectorEnv("BeamFrequency-v0", 8, scenario="loaded", **VIEW)
            ) as envs:
                graphs, _ = envs.reset(seed=leo_beam_gym.VALIDATION_SEED_START)
                for _ in range(envs.scenario["steps"]):
                    graphs, *_ = envs.step(self.model.predict(graphs, deterministic=True)[0])
                latency_ms = geometric_mean(metrics["latencyMs"] for metrics in envs.metrics())
            print(f"{self.num_timesteps} steps: {latency_ms:.2f} ms", flush=True)
        return True


def main(actor: Any = NodeActor, steps: int = 128_000, out: str = "runs/ppo") -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timesteps", type=int, default=steps)
    parser.add_argument("--episodes", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", default=out, help="for the weights and the benchmark's report")
    parser.add_argument("--decoder", choices=["quick", "search"], default="quick")
    args = parser.parse_args()
    VIEW["decoder"] = args.decoder
    torch.set_num_threads(1)

    envs = QueueDrift(BeamVecEnv("BeamFrequency-v0", 32, scenario="loaded", **VIEW))
    options = {"policy_kwargs": {"actor": actor}, "seed": args.seed, "device": "cpu", **SETTINGS}
    model = PPO(SharedPolicy, envs, lambda left: 5e-3 * left, **options)
    envs.seed(leo_beam_gym.TRAINING_SEED_START + 1000 * args.seed)
    untrained = copy.deepcopy(model.policy)
    model.learn(args.timesteps, Curve())
    envs.close()
    Path(args.out).mkdir(parents=True, exist_ok=True)
    torch.save(model.policy.state_dict(), f"{args.out}/policy.pt")

    random = np.random.default_rng(args.seed)
    agents = {
        "trained": lambda graph: model.predict(graph, deterministic=True)[0],
        "untrained": lambda graph: untrained.predict(graph, deterministic=True)[0],
        "zero": lambda graph: np.zeros(len(graph["nodes"])),
        "longest-queue": lambda graph: packets(graph) / max(1, packets(graph).max()),
        "random-priorities": lambda graph: random.uniform(-1, 1, len(graph["nodes"])),
    }
    scoring: dict[str, Any] = {"episodes": args.episodes, "bounds": False, "overwrite": True, **VIEW}
    leo_beam_gym.benchmark(agents, tasks=["loaded"], out=f"{args.out}/benchmark", **scoring)


if __name__ == "__main__":
    main()
