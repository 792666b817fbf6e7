from typing import Any, ClassVar

import gymnasium

from leo_beam_gym.info import with_floats
from leo_beam_gym.remote import METADATA, Remote, RemoteMethods
from leo_beam_gym.seeds import checked_seed, simulator_seed
from leo_beam_gym.spaces import Unpacker, conform, shapes_of, to_arrays


class BeamEnv(RemoteMethods, gymnasium.Env[Any, Any]):
    """One environment, in a Node process of its own. ``options`` are those of ``Remote``."""

    metadata = METADATA
    _extra_fields: ClassVar[dict[str, Any]] = {}

    def __init__(self, env_id: str, **options: Any) -> None:
        self._arguments = (env_id, options)
        self._remote = Remote(env_id, self._extra_fields, **options)
        self.render_mode = options.get("render_mode")
        self._has_episode = False
        self.observation_space = self._remote.observation_space
        self.action_space = self._remote.action_space
        self._unpack = Unpacker(self.observation_space)
        self._action_shapes = shapes_of(self.action_space)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        seed = checked_seed(seed)
        result = self._remote.call("reset", seed=simulator_seed(seed))
        super().reset(seed=seed)
        self._has_episode = True
        return conform(result["observation"], self.observation_space), result["info"]

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        result = self._remote.call("step", action=to_arrays(action, self._action_shapes), packed=True)
        observation = self._unpack(result["observation"])
        info = with_floats(result["info"])
        return observation, float(result["reward"]), result["terminated"], result["truncated"], info

    def act(self, agent: str) -> Any:
        """What an agent would do now. It is a built-in's name, or a checkpoint's or module's path."""
        return conform(self._remote.call("act", agent=agent)["action"], self.action_space)

    def restore(self, snapshot: dict[str, Any]) -> Any:
        """Continues from a snapshot, and gives its observation."""
        observation = self._remote.call("restore", snapshot=snapshot)["observation"]
        self._has_episode = True
        return conform(observation, self.observation_space)

    def close(self) -> None:
        self._remote.server.close()

    def __getstate__(self) -> dict[str, Any]:
        """A copy or an unpickled environment has its own process, and continues from the same state."""
        state = {name: value for name, value in vars(self).items() if name != "_remote"}
        return {**state, "snapshot": self.snapshot() if self._has_episode else None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        snapshot = state.pop("snapshot")
        vars(self).update(state)
        env_id, options = self._arguments
        self._remote = Remote(env_id, self._extra_fields, **options)
        if snapshot:
            self.restore(snapshot)
