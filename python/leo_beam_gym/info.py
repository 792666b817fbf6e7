"""``info`` in the forms that Gymnasium expects."""

from collections.abc import Sequence
from typing import Any

import numpy as np

COUNTS = frozenset({"seed", "violations", "violated"})


def with_floats(info: dict[str, Any]) -> dict[str, Any]:
    """JSON writes 0.0 as 0, and Gymnasium would take a whole batch's dtype from that one value."""
    for key, value in info.items():
        if key in COUNTS:
            continue
        if type(value) is int:
            info[key] = float(value)
        elif type(value) is dict:
            with_floats(value)
    return info


def _batch(key: str, values: list[Any], mask: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    is_numeric = all(isinstance(value, int | float | np.ndarray) for value in values)
    if key != "final_obs" and is_numeric and len({getattr(value, "shape", ()) for value in values}) == 1:
        stacked = np.array(values)
        batch = np.zeros((len(mask), *stacked.shape[1:]), stacked.dtype)
        batch[mask] = stacked
        return batch
    objects = np.full(len(mask), None, dtype=object)
    for index, value in zip(np.flatnonzero(mask), values, strict=True):
        objects[index] = value
    return objects


def batch_infos(infos: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """One array for each key, and beside it ``_key``, which marks the environments that gave it."""
    batched: dict[str, Any] = {}
    for key in {key: None for info in infos for key in info}:
        mask = np.array([key in info for info in infos])
        values = [info[key] for info in infos if key in info]
        if key != "final_obs" and all(isinstance(value, dict) for value in values):
            batched[key] = batch_infos([info.get(key, {}) for info in infos])
        else:
            batched[key] = _batch(key, values, mask)
        batched[f"_{key}"] = mask
    return batched
