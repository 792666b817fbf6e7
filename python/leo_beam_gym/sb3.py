"""The native vector environment for Stable-Baselines3, which has a vector API of its own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from stable_baselines3.common.vec_env import VecEnv

from leo_beam_gym.vector import BeamVectorEnv


class _SameStep(BeamVectorEnv):
    _warns_of_statistics = False  # Stable-Baselines3 counts episodes itself.


class BeamVecEnv(VecEnv):
    """Takes the arguments of ``make_vec``. An ``info`` has entries only at an episode's end."""

    def __init__(self, env_id: str, num_envs: int, **options: Any) -> None:
        self.envs = _SameStep(env_id, num_envs, "same-step", **options)
        super().__init__(num_envs, self.envs.single_observation_space, self.envs.single_action_space)

    def reset(self) -> Any:
        observations, _ = self.envs.reset(seed=self._seeds)
        self._reset_seeds()
        return observations

    def step_async(self, actions: Any) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[Any, NDArray[Any], NDArray[Any], list[dict[str, Any]]]:
        observations, rewards, terminated, truncated, batched = self.envs.step(self._actions)
        ended = terminated | truncated
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        for index in np.flatnonzero(ended):
            metrics = batched["final_info"]["metrics"]
            infos[index] = {
                "terminal_observation": batched["final_obs"][index],
                "TimeLimit.truncated": bool(truncated[index]),
                "metrics": {name: float(metrics[name][index]) for name in metrics if name[0] != "_"},
            }
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        self.envs.close()

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self.envs, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        raise NotImplementedError("The environments are in another process. Give settings with set={...}.")

    def env_method(self, method_name: str, *arguments: Any, indices: Any = None, **named: Any) -> list[Any]:
        answers = getattr(self.envs, method_name)(*arguments, **named)
        return [answers[index] for index in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type, indices: Any = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]
