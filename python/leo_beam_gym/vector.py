from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from leo_beam_gym.info import batch_infos, with_floats
from leo_beam_gym.remote import METADATA, Remote, RemoteMethods
from leo_beam_gym.spaces import Unpacker, conform, shapes_of, to_arrays

AUTORESET_NAMES = {
    AutoresetMode.NEXT_STEP: "next-step",
    AutoresetMode.SAME_STEP: "same-step",
    AutoresetMode.DISABLED: "disabled",
}


class BeamVectorEnv(RemoteMethods, VectorEnv[Any, Any, NDArray[Any]]):
    """``num_envs`` environments in one Node process, stepped by one request."""

    def __init__(
        self,
        env_id: str,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **options: Any,
    ) -> None:
        by_name = {name: mode for mode, name in AUTORESET_NAMES.items()}
        mode = by_name.get(str(autoreset_mode)) or AutoresetMode(autoreset_mode)
        self.metadata = {**METADATA, "autoreset_mode": mode}
        self.render_mode = options.get("render_mode")
        self.num_envs = num_envs
        self._remote = Remote(env_id, {"count": num_envs, "autoreset": AUTORESET_NAMES[mode]}, **options)
        self.single_observation_space = self._remote.observation_space
        self.single_action_space = self._remote.action_space
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._unpack = Unpacker(self.single_observation_space, (num_envs,))
        self._action_shapes = shapes_of(self.action_space)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """One seed starts consecutive ones. ``options["reset_mask"]`` picks the environments to reset."""
        mask = {"mask": options["reset_mask"]} if options and "reset_mask" in options else {}
        result = self._remote.call("reset", seed=seed, **mask)
        super().reset(seed=seed if isinstance(seed, int) else None)
        return conform(result["observation"], self.observation_space), batch_infos(result["info"])

    def step(self, actions: Any) -> tuple[Any, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        arrays = to_arrays(actions, self._action_shapes, "actions")
        result = self._remote.call("step", action=arrays, packed=True)
        for info in result["info"]:
            if "finalInfo" in info:
                info["final_obs"] = conform(info.pop("finalObservation"), self.single_observation_space)
                info["final_info"] = info.pop("finalInfo")
        return (
            self._unpack(result["observation"]),
            result["reward"],
            result["terminated"].view(np.bool_),
            result["truncated"].view(np.bool_),
            batch_infos([with_floats(info) for info in result["info"]]),
        )

    def act(self, agent: str) -> Any:
        """What an agent would do now, in each environment."""
        return conform(self._remote.call("act", agent=agent)["action"], self.action_space)

    def restore(self, snapshot: dict[str, Any]) -> Any:
        """Continues from a snapshot, and gives its observations."""
        return conform(self._remote.call("restore", snapshot=snapshot)["observation"], self.observation_space)

    def close_extras(self, **kwargs: Any) -> None:
        if hasattr(self, "_remote"):
            self._remote.server.close()
