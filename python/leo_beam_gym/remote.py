"""What the single and the vector environment share: a simulator in another process."""

import copy
import logging
import math
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from leo_beam_gym.server import Imports, Server
from leo_beam_gym.spaces import as_arrays, conform, to_space

logger = logging.getLogger("leo_beam_gym")

RENDER_MODES = ["svg", "rgb_array"]
METADATA = {"render_modes": RENDER_MODES, "render_fps": 10}


def bare_id(env_id: str) -> str:
    """As the command line writes it, without Gymnasium's namespace."""
    return str(env_id).removeprefix("leo_beam_gym/")


def without_none(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def square(matrix: Any) -> Any:
    return matrix.reshape(math.isqrt(matrix.size), -1)


def shaped_power(action: Any) -> Any:
    if not isinstance(action, dict):
        return action
    beam_user = action["beamUser"].astype(np.int64)
    return {"beamUser": beam_user, "powerW": action["powerW"].reshape(len(beam_user), -1)}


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
        decoder: str | None = None,
        edge_action: bool = False,
        graph_observation: bool = False,
        max_episode_steps: int | None = None,
        imports: Imports = (),
        timeout_s: float | None = None,
        render_mode: str | None = None,
    ) -> None:
        if render_mode is not None and render_mode not in RENDER_MODES:
            # Gymnasium and Stable-Baselines3 take a TypeError to mean that they should go on without it.
            raise TypeError(f"There is no render_mode {render_mode!r}. Use 'svg' or 'rgb_array'.")
        if callable(reward):
            raise TypeError("reward is a name. For your own, wrap the environment and compute it from info.")
        options = {"scenario": scenario, "set": set, "reward": reward, "strict": strict, **extra_fields}
        options |= {"flatObservation": flat_observation, "flatAction": flat_action}
        options |= {"priorityAction": priority_action, "graphObservation": graph_observation}
        options |= {"decoder": decoder, "edgeAction": edge_action}
        # Gymnasium takes -1 for no limit of its own.
        options["maxSteps"] = None if max_episode_steps == -1 else max_episode_steps
        paths = [imports] if isinstance(imports, str | os.PathLike) else imports
        request = {"op": "make", "env": bare_id(env_id), **without_none(options)}
        self._start(request, [os.path.abspath(path) for path in paths], timeout_s)

    def _start(self, request: dict[str, Any], imports: list[str], timeout_s: float | None) -> None:
        self.server = Server(imports, timeout_s)
        try:
            made = self.server.request(request)
            self.observation_space = to_space(made["observationSpace"], is_action=False)
            self.action_space = to_space(made["actionSpace"], is_action=True)
        except BaseException:
            self.server.close()
            raise
        self.scenario: dict[str, Any] = made["scenario"]
        self.feature_names: dict[str, list[str]] | None = made.get("featureNames")
        self._handle: int = made["handle"]
        # A copy takes the resolved settings, as the caller's dict or file may have changed since.
        resolved = {**request, "scenario": copy.deepcopy(made["scenario"]), "set": {}}
        self.recipe = (resolved, imports, timeout_s)
        for notice in made["notices"]:
            logger.warning(notice)

    @classmethod
    def of(cls, *recipe: Any) -> "Remote":
        """Another of the same settings, from the first one's ``recipe``."""
        remote = cls.__new__(cls)
        remote._start(*recipe)
        return remote

    @cached_property
    def facts(self) -> Any:
        """Asked for only when needed, as it may hold thousands of orbits."""
        return self.call("facts").get("facts")

    def call(self, op: str, **fields: Any) -> dict[str, Any]:
        return self.server.request({"op": op, "handle": self._handle, **fields})


class RemoteMethods:
    """The simulator's methods beyond Gymnasium's. A vector environment gives a list of each answer."""

    _remote: Remote
    _has_episode = False
    render_mode: str | None
    observation_space: Any
    action_space: Any

    def _each(self, answers: Any, convert: Callable[[Any], Any]) -> Any:
        """Converts the one answer of a single environment. A vector environment stacks its answers."""
        return convert(answers)

    def _send(self, value: Any, field: str) -> Any:
        return as_arrays(value, field)

    def __getstate__(self) -> dict[str, Any]:
        """A copy or an unpickled environment has its own process, and continues from the same state."""
        return {
            **vars(self),
            "_remote": None,
            "recipe": self._remote.recipe,
            "snapshot": self.snapshot() if self._has_episode else None,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        recipe, snapshot = state.pop("recipe", None), state.pop("snapshot")
        vars(self).update(state)
        if recipe:
            self._remote = Remote.of(*recipe)
        else:  # Earlier pickles hold the arguments instead.
            env_id, options = state["_arguments"]
            self._remote = Remote(env_id, getattr(self, "_extra_fields", {}), **options)
        if snapshot:
            self.restore(snapshot)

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

    def act(self, agent: str | os.PathLike[str], observation: Any = None) -> Any:
        """What an agent would do now, or for an observation, as an action of this environment's space.

        The agent is a built-in's name, or a checkpoint's or module's path. The observation is one that this
        environment gave lately, or any of the form that ``own_observation`` gives.
        """
        given = {} if observation is None else {"observation": self._send(observation, "observation")}
        return conform(self._remote.call("act", agent=agent, **given)["action"], self.action_space)

    def own_observation(self) -> Any:
        """The present observation with its named fields, whatever the view shows."""
        result = self._remote.call("observation")
        space = to_space(result["space"], is_action=False)
        return self._each(result["observation"], lambda observation: conform(observation, space))

    def action_masks(self) -> Any:
        """With ``edge_action``, True for each action that is allowed now."""
        return self._each(self._remote.call("actionMasks")["mask"], lambda mask: mask.view(np.bool_))

    def coupling(self) -> Any:
        """[victim, aim]: what a beam aimed at one user puts on another, relative to that user's own beam.

        SINR = g·p / (1 + g·Σ c·p), with g from ``sinrPerW``. It knows no more than the observation tells.
        """
        return self._each(self._remote.call("coupling")["coupling"], square)

    def solve_power(self, beam_user: Any, channel_mask: Any = None) -> Any:
        """The built-in power step's action, for each beam's user (or -1) and a [beams, channels] mask."""
        given = {"beamUser": self._send(beam_user, "beam_user")}
        if channel_mask is not None:
            given["channelMask"] = self._send(channel_mask, "channel_mask")
        return self._each(self._remote.call("solvePower", **given)["action"], shaped_power)

    def metrics(self) -> Any:
        """The episode's metrics so far."""
        return self._remote.call("metrics")["metrics"]

    def frame(self) -> Any:
        """Satellites, beams and users after the latest step, as plain data."""
        return self._remote.call("frame")["frame"]

    def render(self) -> Any:
        """The latest frame: an array of [height, width, 3] under "rgb_array", and else the text of an SVG."""
        if self.render_mode != "rgb_array":
            return self._remote.call("render")["svg"]
        pictures = self._remote.call("render", rgb=True)["picture"]
        return self._each(pictures, lambda one: one["rgb"].reshape(one["height"], one["width"], 3))

    def restore(self, snapshot: dict[str, Any]) -> Any:
        """Continues from a snapshot, and gives its observation."""
        observation = self._remote.call("restore", snapshot=snapshot)["observation"]
        self._has_episode = True
        return conform(observation, self.observation_space)

    def snapshot(self) -> dict[str, Any]:
        """The whole state as JSON data, which TypeScript can restore too."""
        snapshot: dict[str, Any] = self._remote.call("snapshot")["snapshot"]
        return snapshot
