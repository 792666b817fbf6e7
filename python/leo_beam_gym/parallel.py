"""PettingZoo's parallel API, with an agent for each satellite."""

import copy
from typing import Any, ClassVar

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray
from pettingzoo import ParallelEnv

from leo_beam_gym.env import BeamEnv
from leo_beam_gym.errors import InputError
from leo_beam_gym.satellites import Satellites, joined

STATE_FIELDS = ("nodes", "action_mask", "linkQuality", "servingSatellite")


class _JointEnv(BeamEnv):
    _extra_fields: ClassVar[dict[str, Any]] = {"satelliteAgents": True}


class BeamParallelEnv(ParallelEnv):
    """Each agent gives its own priority for every node that it covers. All get the environment's reward."""

    def __init__(self, env_id: str, **options: Any) -> None:
        is_flat = options.pop("flat_observation", False)
        options.pop("flat_action", None)  # Priorities are one Box already.
        self.joint = _JointEnv(env_id, **options)
        self.metadata = {**self.joint.metadata, "name": env_id, "is_parallelizable": True}
        self.render_mode = self.joint.render_mode
        self.feature_names: dict[str, list[str]] = self.joint.feature_names or {}
        whole: Any = self.joint.observation_space
        self._satellites = Satellites(whole, is_flat)
        self._latest: dict[str, NDArray[Any]] | None = None
        self.possible_agents = self._satellites.names
        self.agents: list[str] = []
        self.observation_spaces = {
            name: self._satellites.observation_space() for name in self.possible_agents
        }
        self.action_spaces = {name: self._satellites.action_space() for name in self.possible_agents}
        low, high = (_flat({name: getattr(whole[name], end) for name in whole}) for end in ("low", "high"))
        self.state_space = spaces.Box(low, high, dtype=np.float32)

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Box:
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, Any]:
        whole, info = self.joint.reset(seed=seed)
        self._latest = whole
        self.agents = list(self.possible_agents)
        return self._satellites.split(whole), self._for_each(info)

    def step(self, actions: dict[str, Any]) -> tuple[Any, Any, Any, Any, Any]:
        if not self.agents:
            raise InputError("No episode is running. Call reset() first.")
        whole, reward, terminated, truncated, info = self.joint.step(self._satellites.join(actions))
        self._latest = whole
        if terminated or truncated:
            self.agents = []
        rewards, terminations, truncations, infos = map(self._for_each, (reward, terminated, truncated, info))
        return self._satellites.split(whole), rewards, terminations, truncations, infos

    def state(self) -> NDArray[np.float32]:
        """All nodes' features, their mask, every satellite's link qualities, and each node's satellite."""
        if self._latest is None:
            raise InputError("Call reset() before state().")
        return _flat(self._latest)

    def act(self, agent: str) -> dict[str, NDArray[np.float32]]:
        """Each satellite's priorities that lean towards what a built-in agent would do now."""
        return dict(zip(self.possible_agents, self.joint.act(agent), strict=True))

    def render(self) -> Any:
        return self.joint.render()

    def close(self) -> None:
        self.joint.close()

    def _for_each(self, value: Any) -> dict[str, Any]:
        return {name: copy.deepcopy(value) for name in self.possible_agents}


def _flat(whole: dict[str, NDArray[Any]]) -> NDArray[np.float32]:
    return joined(whole[name] for name in STATE_FIELDS)
