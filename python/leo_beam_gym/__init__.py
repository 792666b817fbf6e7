"""Importing this package registers its environments with Gymnasium, as ``leo_beam_gym/<id>``."""

import gymnasium

from leo_beam_gym.env import BeamEnv
from leo_beam_gym.errors import BeamGymError, ConstraintError, InputError, ServerError
from leo_beam_gym.vector import BeamVectorEnv

__all__ = [
    "ENV_IDS",
    "BeamEnv",
    "BeamGymError",
    "BeamVectorEnv",
    "ConstraintError",
    "InputError",
    "ServerError",
]

ENV_IDS = (
    "BeamFrequency-v0",
    "BeamHopping-v0",
    "BeamRevisit-v0",
    "BeamDirection-v0",
    "BeamPlacement-v0",
    "BeamConstellation-v0",
)

for _env_id in ENV_IDS:
    gymnasium.register(
        f"leo_beam_gym/{_env_id}",
        entry_point="leo_beam_gym:BeamEnv",
        vector_entry_point="leo_beam_gym:BeamVectorEnv",
        kwargs={"env_id": _env_id},
    )
