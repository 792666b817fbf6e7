import warnings
from collections.abc import Callable, Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from leo_beam_gym.errors import InputError
from leo_beam_gym.info import batch_infos
from leo_beam_gym.remote import METADATA, Remote, RemoteMethods
from leo_beam_gym.seeds import checked_seed, simulator_seed
from leo_beam_gym.spaces import Patcher, as_arrays, conform, rows_of, shapes_of, to_arrays

AUTORESET_NAMES = {
    AutoresetMode.NEXT_STEP: "next-step",
    AutoresetMode.SAME_STEP: "same-step",
    AutoresetMode.DISABLED: "disabled",
}


def _warn_of_miscounts() -> None:
    if gymnasium.__version__.split(".")[:2] in (["1", "1"], ["1", "2"], ["1", "3"]):
        warnings.warn(
            f"Under same-step autoreset, RecordEpisodeStatistics of Gymnasium {gymnasium.__version__} "
            "leaves the first step out of every episode after the first. Upgrade to Gymnasium 1.4, use "
            'next-step autoreset, or read infos["final_info"]["metrics"].',
            stacklevel=3,
        )


class BeamVectorEnv(RemoteMethods, VectorEnv[Any, Any, NDArray[Any]]):
    """``num_envs`` environments in one Node process, stepped by one request."""

    _warns_of_statistics = True

    def __init__(
        self,
        env_id: str,
        num_envs: int = 1,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        **options: Any,
    ) -> None:
        by_name = {name: mode for mode, name in AUTORESET_NAMES.items()}
        mode = by_name.get(str(autoreset_mode)) or AutoresetMode(autoreset_mode)
        if mode is AutoresetMode.SAME_STEP and self._warns_of_statistics:
            _warn_of_miscounts()
        self.metadata = {**METADATA, "autoreset_mode": mode}
        self.render_mode = options.get("render_mode")
        self.num_envs = num_envs
        self._remote = Remote(env_id, {"count": num_envs, "autoreset": AUTORESET_NAMES[mode]}, **options)
        self.single_observation_space = self._remote.observation_space
        self.single_action_space = self._remote.action_space
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._patch = Patcher(self.single_observation_space, num_envs)
        self._seeds: list[int | None] = [None] * num_envs
        self._action_shapes = shapes_of(self.action_space)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """One seed starts consecutive ones. ``options["reset_mask"]`` picks the environments to reset."""
        mask = {"mask": options["reset_mask"]} if options and "reset_mask" in options else {}
        if isinstance(seed, Sequence | np.ndarray):
            first, seeds = None, [checked_seed(one) for one in seed]
        else:
            first = checked_seed(seed)
            seeds = [None if first is None else first + index for index in range(self.num_envs)]
        if len(seeds) != self.num_envs:
            raise InputError(f"seed must have {self.num_envs} entries, one for each environment.")
        result = self._remote.call("reset", seed=[simulator_seed(one) for one in seeds], columns=True, **mask)
        super().reset(seed=first)
        self._has_episode = True
        infos = batch_infos(result["info"], self.num_envs)
        for index in np.flatnonzero(infos.get("_seed", [])):
            if seeds[index] is not None:
                self._seeds[index] = seeds[index]
        return conform(result["observation"], self.observation_space), infos

    def step(self, actions: Any) -> tuple[Any, NDArray[Any], NDArray[Any], NDArray[Any], dict[str, Any]]:
        arrays = to_arrays(actions, self._action_shapes, "actions")
        result = self._remote.call("step", action=arrays, columns=True, changesSince=self._patch.serial)
        infos = batch_infos(result["info"], self.num_envs)
        if "final_obs" in infos:
            for index in np.flatnonzero(infos["_final_obs"]):
                infos["final_obs"][index] = conform(infos["final_obs"][index], self.single_observation_space)
        terminated, truncated = result["terminated"].view(np.bool_), result["truncated"].view(np.bool_)
        return self._patch(result), result["reward"], terminated, truncated, infos

    @property
    def np_random_seed(self) -> Any:
        """A tuple of each environment's latest seed. As in Gymnasium, one that has none draws it now."""
        self._seeds = [seeding.np_random()[1] if seed is None else seed for seed in self._seeds]
        return tuple(self._seeds)

    def render(self) -> tuple[Any, ...]:
        """Each environment's latest frame."""
        return tuple(super().render())

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._patch = Patcher(self.single_observation_space, self.num_envs)

    def _each(self, answers: Any, convert: Callable[[Any], Any]) -> Any:
        values = [convert(answer) for answer in answers]
        if isinstance(values[0], dict):
            return {name: np.stack([value[name] for value in values]) for name in values[0]}
        return np.stack(values)

    def _send(self, value: Any, field: str) -> Any:
        return [as_arrays(row, field) for row in rows_of(value, self.num_envs, field)]

    def close_extras(self, **kwargs: Any) -> None:
        if hasattr(self, "_remote"):
            self._remote.server.close()
