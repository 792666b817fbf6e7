"""Gymnasium's seeds, which may be of any size, as the simulator's."""

import hashlib
from typing import Any

import numpy as np

from leo_beam_gym.errors import InputError

# Evaluation takes the seeds below these.
VALIDATION_SEED_START = 2**32
TRAINING_SEED_START = 2**33

SEED_LIMIT = 2**53


def checked_seed(seed: Any) -> int | None:
    if seed is None:
        return None
    if isinstance(seed, int | np.integer) and seed >= 0:
        return int(seed)
    raise InputError(f"seed is {seed!r}; it must be a whole number, 0 or more.")


def simulator_seed(seed: int | None) -> int | None:
    """One that a float64 cannot hold is hashed into [2**52, 2**53), far from the evaluation's seeds."""
    if seed is None or seed < SEED_LIMIT:
        return seed
    half = SEED_LIMIT // 2
    return half + int(hashlib.sha256(hex(seed).encode()).hexdigest(), 16) % half
