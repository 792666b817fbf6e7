"""Importing this package registers its environments with Gymnasium, as ``leo_beam_gym/<id>``."""

from typing import TYPE_CHECKING, Any

import gymnasium

from leo_beam_gym.env import BeamEnv
from leo_beam_gym.errors import BeamGymError, ConstraintError, InputError, ServerError
from leo_beam_gym.evaluation import Agent, EnvView, benchmark, evaluate
from leo_beam_gym.seeds import TRAINING_SEED_START, VALIDATION_SEED_START
from leo_beam_gym.vector import BeamVectorEnv

if TYPE_CHECKING:
    from leo_beam_gym.parallel import BeamParallelEnv

__all__ = [
    "ENV_IDS",
    "TRAINING_SEED_START",
    "VALIDATION_SEED_START",
    "Agent",
    "BeamEnv",
    "BeamGymError",
    "BeamVectorEnv",
    "ConstraintError",
    "EnvView",
    "InputError",
    "ServerError",
    "benchmark",
    "evaluate",
    "parallel_env",
]

ENV_IDS = (
    "BeamFrequency-v0",
    "BeamHopping-v0",
    "BeamRevisit-v0",
    "BeamDirection-v0",
    "BeamPlacement-v0",
    "BeamConstellation-v0",
    "BeamConstellation-v1",
)

for _env_id in ENV_IDS:
    gymnasium.register(
        f"leo_beam_gym/{_env_id}",
        entry_point="leo_beam_gym:BeamEnv",
        vector_entry_point="leo_beam_gym:BeamVectorEnv",
        kwargs={"env_id": _env_id},
    )


def parallel_env(env_id: str, **options: Any) -> "BeamParallelEnv":
    """PettingZoo's parallel API, with an agent for each satellite. ``options`` are those of ``make``."""
    try:
        from leo_beam_gym.parallel import BeamParallelEnv
    except ModuleNotFoundError as error:
        if error.name != "pettingzoo":
            raise
        advice = (
            'parallel_env needs PettingZoo: pip install pettingzoo, or this package\'s extra "pettingzoo".'
        )
        raise ModuleNotFoundError(advice, name=error.name) from None
    return BeamParallelEnv(env_id, **options)
