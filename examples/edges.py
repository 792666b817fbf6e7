"""Trains MaskablePPO or DQN to generate BeamFrequency's graph, and scores it on `loaded`.

pip install sb3-contrib && python examples/edges.py --learner dqn

Both give a user all its channels at once, and the power step picks among them. A slot then takes
17 steps at most, where single edges take up to 129.
"""

import argparse
import copy
from typing import Any

import numpy as np
import torch
from gymnasium import spaces
from ppo import LOG_PACKETS, mlp
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3 import DQN
from stable_baselines3.common.vec_env import VecEnvWrapper
from stable_baselines3.dqn.policies import DQNPolicy
from torch import Tensor, nn

import leo_beam_gym
from leo_beam_gym.sb3 import BeamVecEnv

VIEW: dict[str, Any] = {"edge_action": True, "graph_observation": True}
USERS, FEATURES = 96, 20
FIRST_USER_ACTION = USERS * 8  # The single edges come before, and the slot's end after.


def table(seen: Any) -> Any:
    """[..., users, features]: the graph's, the interference so far, whether chosen, and whether allowed."""
    heard = seen["edgeCoupling"][..., 0]
    added = [heard / (heard + 0.1), seen["edges"][..., 0], seen["action_mask"][..., FIRST_USER_ACTION:-1]]
    return np.concatenate([seen["nodes"], np.stack(added, -1)], -1, dtype=np.float32)


def allowed(rows: Any) -> Any:
    return np.concatenate([rows[..., -1] > 0, np.ones((*rows.shape[:-2], 1), bool)], -1)


class WholeUsers(VecEnvWrapper):
    """An action is a user, or the slot's end. As in ppo.py, the reward is the fall in the queues' norm."""

    def __init__(self, envs: BeamVecEnv) -> None:
        super().__init__(envs, spaces.Box(-10, 10, (USERS, FEATURES)), spaces.Discrete(USERS + 1))

    def see(self, seen: Any) -> Any:
        self.rows = table(seen)
        self.norms = np.linalg.norm(np.exp(2 * self.rows[..., LOG_PACKETS]) * self.rows[..., 0], axis=1)
        return self.rows

    def reset(self) -> Any:
        return self.see(self.venv.reset())

    def step_async(self, actions: Any) -> None:
        self.venv.step_async(actions + FIRST_USER_ACTION)

    def step_wait(self) -> Any:
        seen, _, ended, _ = self.venv.step_wait()
        before, rows = self.norms, self.see(seen)
        return rows, np.where(ended, 0, before - self.norms), ended, [{} for _ in ended]

    def env_method(self, method_name: str, *_: Any, **__: Any) -> Any:
        assert method_name == "action_masks"
        return allowed(self.rows)


class Scores(nn.Module):
    """One network scores every user. Another values the state, from the waiting users and the chosen ones."""

    latent_dim_pi, latent_dim_vf = USERS + 1, 1

    def __init__(self) -> None:
        super().__init__()
        self.user, self.end, self.state = mlp(FEATURES), mlp(2 * FEATURES), mlp(2 * FEATURES)

    def pooled(self, flat: Tensor) -> Tensor:
        rows = flat.view(-1, USERS, FEATURES)
        return torch.cat([rows.mean(1), (rows[..., -2:-1].mT @ rows)[:, 0] / 16], 1)

    def forward_actor(self, flat: Tensor) -> Tensor:
        rows = flat.view(-1, USERS, FEATURES)
        users = self.user(rows)[..., 0].masked_fill(rows[..., -1] == 0, -1e4)
        return torch.cat([users, self.end(self.pooled(flat))], 1)

    def forward_critic(self, flat: Tensor) -> Any:
        return self.state(self.pooled(flat))

    def forward(self, flat: Tensor) -> Any:
        return self.forward_actor(flat), self.forward_critic(flat)


class ActorCritic(MaskableActorCriticPolicy):
    def _build(self, lr_schedule: Any) -> None:
        self.mlp_extractor, self.action_net, self.value_net = Scores(), nn.Identity(), nn.Identity()
        self.optimizer = torch.optim.Adam(self.parameters(), lr_schedule(1))


class Duelling(Scores):
    def forward(self, flat: Tensor) -> Any:
        return self.forward_actor(flat) / 4 + self.forward_critic(flat)


class QPolicy(DQNPolicy):
    def make_q_net(self) -> Any:
        network = super().make_q_net()
        network.q_net = Duelling()
        return network


class MaskedDQN(DQN):
    """DQN knows no masks, so its random actions are drawn here from the allowed users."""

    def predict(self, observation: Any, *_: Any, deterministic: bool = False, **__: Any) -> Any:
        actions = self.policy.predict(observation)[0]
        if deterministic:
            return actions, None
        drawn = (allowed(observation) * np.random.uniform(0.1, 1, (len(actions), USERS + 1))).argmax(1)
        return np.where(np.random.random(len(actions)) < self.exploration_rate, drawn, actions), None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--learner", choices=["maskable-ppo", "dqn"], default="maskable-ppo")
    parser.add_argument("--timesteps", type=int, default=40_000)
    parser.add_argument("--episodes", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    torch.set_num_threads(1)

    envs = WholeUsers(BeamVecEnv("BeamFrequency-v0", 32, scenario="loaded", set={"steps": 50}, **VIEW))
    shared = {"env": envs, "gamma": 0.97, "seed": args.seed, "device": "cpu"}
    if args.learner == "dqn":
        replay = {
            "buffer_size": 40_000,
            "learning_starts": 0,
            "batch_size": 128,
            "n_steps": 8,
            "train_freq": 2,
        }
        model = MaskedDQN(
            QPolicy, learning_rate=lambda left: 3e-3 * left, target_update_interval=4000, **replay, **shared
        )
    else:
        rollout = {"n_steps": 64, "batch_size": 512, "n_epochs": 2, "gae_lambda": 0.95}
        model = MaskablePPO(ActorCritic, learning_rate=lambda left: 1e-2 * left, **rollout, **shared)
    envs.seed(leo_beam_gym.TRAINING_SEED_START + 1000 * args.seed)
    network = model.policy.q_net.q_net if args.learner == "dqn" else model.policy.mlp_extractor
    untrained = copy.deepcopy(network)
    model.learn(args.timesteps)
    envs.close()

    def greedy(scores: Any) -> Any:
        return lambda seen: (
            FIRST_USER_ACTION + int(scores.forward_actor(torch.from_numpy(table(seen))).argmax())
        )

    random = np.random.default_rng(args.seed)
    agents = {
        "trained": greedy(network),
        "untrained": greedy(untrained),
        "random-users": lambda seen: FIRST_USER_ACTION + random.choice(np.flatnonzero(allowed(table(seen)))),
    }
    scoring: dict[str, Any] = {"episodes": args.episodes, "bounds": False, "overwrite": True, **VIEW}
    leo_beam_gym.benchmark(agents, tasks=["loaded"], out=f"runs/{args.learner}", **scoring)


if __name__ == "__main__":
    main()
