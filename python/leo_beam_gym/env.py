import sys
from types import FrameType
from typing import Any, ClassVar

import gymnasium

from leo_beam_gym.info import filled, with_floats
from leo_beam_gym.remote import METADATA, Remote, RemoteMethods
from leo_beam_gym.seeds import checked_seed, simulator_seed
from leo_beam_gym.spaces import Unpacker, conform, shapes_of, to_arrays


def _limit_given_to_make(caller: FrameType) -> int | None:
    """``gymnasium.make`` keeps ``max_episode_steps`` for its ``TimeLimit``, which can only shorten episodes.

    No hook tells an environment of a longer limit, so that is read from the caller's frame.
    """
    if caller.f_code is not gymnasium.make.__code__:
        return None
    limit: int | None = caller.f_locals.get("max_episode_steps")
    return limit or getattr(caller.f_locals.get("env_spec"), "max_episode_steps", None)


class BeamEnv(RemoteMethods, gymnasium.Env[Any, Any]):
    """One environment, in a Node process of its own. ``options`` are those of ``Remote``.

    With ``fixed_info``, every ``info`` has every key, and 0 for what does not apply: the ``metrics`` before
    an episode's last step, say.
    """

    metadata = METADATA
    _extra_fields: ClassVar[dict[str, Any]] = {}

    _has_fixed_info = False
    _blank_info: dict[str, Any] | None = None

    def __init__(self, env_id: str, *, fixed_info: bool = True, **options: Any) -> None:
        options.setdefault("max_episode_steps", _limit_given_to_make(sys._getframe(1)))
        self._has_fixed_info = fixed_info
        self._remote = Remote(env_id, self._extra_fields, **options)
        self.render_mode = options.get("render_mode")
        self.observation_space = self._remote.observation_space
        self.action_space = self._remote.action_space
        self._unpack = Unpacker(self.observation_space)
        self._action_shapes = shapes_of(self.action_space)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        seed = checked_seed(seed)
        result = self._start_episode(simulator_seed(seed))
        super().reset(seed=seed)
        self._has_episode = True
        return conform(result["observation"], self.observation_space), self._whole(result["info"])

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        result = self._remote.call("step", action=to_arrays(action, self._action_shapes), packed=True)
        observation = self._unpack(result["observation"])
        info = self._whole(with_floats(result["info"]))
        return observation, float(result["reward"]), result["terminated"], result["truncated"], info

    def restore(self, snapshot: dict[str, Any]) -> Any:
        if self._blank_info is None and self._has_fixed_info:
            self._remote.call("restore", snapshot=snapshot)  # A bad one is refused before anything changes.
            self._start_episode(snapshot["seed"])
        observation = super().restore(snapshot)
        if self._blank_info:
            self._blank_info["seed"] = snapshot["seed"]
        return observation

    def close(self) -> None:
        self._remote.server.close()

    def _start_episode(self, seed: int | None) -> dict[str, Any]:
        wants_blank = self._has_fixed_info and self._blank_info is None
        result = self._remote.call("reset", seed=seed, blankInfo=wants_blank)
        if wants_blank:
            self._blank_info = with_floats(result["blankInfo"])
        if self._blank_info:
            self._blank_info["seed"] = result["info"]["seed"]
        return result

    def _whole(self, info: dict[str, Any]) -> dict[str, Any]:
        return filled(self._blank_info, info) if self._blank_info else info
