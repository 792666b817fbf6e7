"""What the single and the vector environment share: a simulator in another process."""

import logging
import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from leo_beam_gym.server import Imports, Server
from leo_beam_gym.spaces import to_space

logger = logging.getLogger("leo_beam_gym")

RENDER_MODES = ["svg"]
METADATA = {"render_modes": RENDER_MODES, "render_fps": 10}


def bare_id(env_id: str) -> str:
    """As the command line writes it, without Gymnasium's namespace."""
    return str(env_id).removeprefix("leo_beam_gym/")


def without_none(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


class Remote:
    """Starts a server and makes one environment in it, or ``count`` of them."""

    def __init__(
        self,
        env_id: str,
        extra_fields: Mapping[str, Any],
        *,
        scenario: str | os.PathLike[str] | Mapping[str, Any] | None = None,
        set: Mapping[str, Any] | None = None,
        reward: str | None = None,
        strict: bool = False,
        flat_observation: bool = False,
        flat_action: bool = False,
        priority_action: bool = False,
        graph_observation: bool = False,
        imports: Imports = (),
        timeout_s: float | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode is not None and render_mode not in RENDER_MODES:
            # Gymnasium and Stable-Baselines3 take a TypeError to mean that they should go on without it.
            raise TypeError(f"There is no render_mode {render_mode!r}. Use 'svg', or frame() for plain data.")
        if callable(reward):
            raise TypeError("reward is a name. For your own, wrap the environment and compute it from info.")
        self.server = Server(imports, timeout_s)
        options = {"scenario": scenario, "set": set, "reward": reward, "strict": strict, **extra_fields}
        options |= {"flatObservation": flat_observation, "flatAction": flat_action}
        options |= {"priorityAction": priority_action, "graphObservation": graph_observation}
        try:
            made = self.server.request({"op": "make", "env": bare_id(env_id), **without_none(options)})
            self.observation_space = to_space(made["observationSpace"], is_action=False)
            self.action_space = to_space(made["actionSpace"], is_action=True)
        except BaseException:
            self.server.close()
            raise
        self.scenario: dict[str, Any] = made["scenario"]
        self.feature_names: dict[str, list[str]] | None = made.get("featureNames")
        self._handle: int = made["handle"]
        for notice in made["notices"]:
            logger.warning(notice)

    @cached_property
    def facts(self) -> Any:
        """Asked for only when needed, as it may hold thousands of orbits."""
        return self.call("facts").get("facts")

    def call(self, op: str, **fields: Any) -> dict[str, Any]:
        return self.server.request({"op": op, "handle": self._handle, **fields})


class RemoteMethods:
    """The simulator's methods beyond Gymnasium's. A vector environment gives a list of each answer."""

    _remote: Remote

    @property
    def scenario(self) -> dict[str, Any]:
        """Every setting, defaults included."""
        return self._remote.scenario

    @property
    def facts(self) -> Any:
        """What holds for all seeds of the scenario, such as sizes, limits and orbits. Its arrays are flat."""
        return self._remote.facts

    @property
    def feature_names(self) -> dict[str, list[str]] | None:
        """With ``graph_observation``, the names along the last axes of ``nodes`` and ``links``."""
        return self._remote.feature_names

    def metrics(self) -> Any:
        """The episode's metrics so far."""
        return self._remote.call("metrics")["metrics"]

    def frame(self) -> Any:
        """Satellites, beams and users after the latest step, as plain data."""
        return self._remote.call("frame")["frame"]

    def render(self) -> Any:
        """The latest frame as the text of an SVG document."""
        return self._remote.call("render")["svg"]

    def snapshot(self) -> dict[str, Any]:
        """The whole state as JSON data, which TypeScript can restore too."""
        snapshot: dict[str, Any] = self._remote.call("snapshot")["snapshot"]
        return snapshot
