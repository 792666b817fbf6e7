"""``info`` in the forms that Gymnasium expects."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

COUNTS = frozenset({"seed", "violations", "violated", "slotsEnded"})
FINAL_KEYS = {"finalObservation": "final_obs", "finalInfo": "final_info"}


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


def filled(blank: dict[str, Any], info: dict[str, Any]) -> dict[str, Any]:
    """``info`` with every key of ``blank``. It shares no memory with ``blank``."""
    whole = {**blank, **info}
    for key, value in blank.items():
        if type(value) is dict:
            whole[key] = filled(value, info.get(key, {}))
        elif key not in info and isinstance(value, np.ndarray | list):
            whole[key] = value.copy()
    return whole


def _other_values(values: list[Any], given: NDArray[np.bool_]) -> NDArray[Any]:
    if all(isinstance(values[index], bool) for index in np.flatnonzero(given)):
        return np.array(values, bool)
    objects = np.full(len(values), None, dtype=object)
    for index, value in enumerate(values):
        objects[index] = value
    return objects


def batch_infos(columns: dict[str, Any], count: int, dtype: type = np.float64) -> dict[str, Any]:
    """One array for each of the server's columns, and ``_key``, which marks the environments that gave it."""
    batched: dict[str, Any] = {}
    everywhere = np.ones((len(columns), count), bool)
    for given, (name, column) in zip(everywhere, columns.items(), strict=True):
        key = FINAL_KEYS.get(name, name)
        own_dtype = np.int64 if key in COUNTS else dtype
        if "given" in column:
            given[:] = column["given"]
        if "numbers" in column:
            batched[key] = column["numbers"].astype(own_dtype, copy=False)
        elif "rows" in column:
            batched[key] = column["rows"].reshape(count, -1)
        elif "columns" in column:
            batched[key] = batch_infos(column["columns"], count, own_dtype)
        else:
            batched[key] = _other_values(column["values"], given)
        batched[f"_{key}"] = given
    return batched
