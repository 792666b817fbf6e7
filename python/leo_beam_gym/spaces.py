"""Gymnasium's spaces from the server's, and values between the two."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces

from leo_beam_gym.errors import InputError

ALIGNMENT = 8
Shapes = tuple[int, ...] | dict[str, tuple[int, ...]]


def to_space(description: dict[str, Any], *, is_action: bool) -> spaces.Space[Any]:
    """An action's integers are choices. An observation's stay a Box, which flattens without one-hots."""
    if description["kind"] == "dict":
        fields = description["fields"].items()
        return spaces.Dict([(name, to_space(field, is_action=is_action)) for name, field in fields])
    dtype, shape = np.dtype(description["dtype"]), tuple(description["shape"])
    low, high = description["low"], description["high"]
    is_integer = dtype.kind != "f"
    if is_action and is_integer and None not in (low, high) and 0 not in shape:
        if not shape:
            return spaces.Discrete(high - low + 1, start=low)
        return spaces.MultiDiscrete(np.full(shape, high - low + 1), start=np.full(shape, low))
    if not is_action and low is not None and low == high:
        high += 1  # Gymnasium warns of equal bounds, and scaling by them would divide by zero.
    lowest, highest = (np.iinfo(dtype).min, np.iinfo(dtype).max) if is_integer else (-np.inf, np.inf)
    return spaces.Box(lowest if low is None else low, highest if high is None else high, shape, dtype.type)


def shapes_of(space: spaces.Space[Any]) -> Shapes:
    if isinstance(space, spaces.Dict):
        return {name: field.shape or () for name, field in space.items()}
    return space.shape or ()


def _fields_of(space: spaces.Space[Any]) -> list[tuple[str, spaces.Space[Any]]]:
    return list(space.items()) if isinstance(space, spaces.Dict) else [("", space)]


def _aligned(size_bytes: int) -> int:
    return size_bytes + -size_bytes % ALIGNMENT


class Unpacker:
    """Cuts the packed observation of a step into views."""

    def __init__(self, space: spaces.Space[Any]) -> None:
        self._is_dict = isinstance(space, spaces.Dict)
        self._places: list[tuple[str, Any, Any, int]] = []
        offset = 0
        for name, field in _fields_of(space):
            shape = field.shape or ()
            self._places.append((name, shape, field.dtype, offset))
            offset += _aligned(math.prod(shape) * np.dtype(field.dtype).itemsize)

    def __call__(self, packed: np.ndarray[Any, Any]) -> Any:
        data, view = packed.data, np.ndarray
        fields = {name: view(shape, dtype, data, offset) for name, shape, dtype, offset in self._places}
        return fields if self._is_dict else fields[""]


class Patcher:
    """Rebuilds a batch's observations from the rows that have changed since the last step."""

    def __init__(self, space: spaces.Space[Any], count: int) -> None:
        """Takes one environment's space, as a batched one has lost the server's order of fields."""
        self.serial = 0
        self._is_dict = isinstance(space, spaces.Dict)
        self._held = {
            name: np.zeros((count, *(field.shape or ())), field.dtype) for name, field in _fields_of(space)
        }

    def __call__(self, result: dict[str, Any]) -> Any:
        """Gives arrays of the caller's own. If it is interrupted, the serial makes the server send all."""
        changed = result["changed"].view(np.bool_).reshape(len(self._held), -1)
        data, offset, fields = result["observation"].data, 0, {}
        counts = changed.sum(axis=1).tolist()
        for (name, held), members, count in zip(self._held.items(), changed, counts, strict=True):
            if count > 0:
                rows: Any = np.ndarray((count, *held.shape[1:]), held.dtype, data, offset)
                offset += _aligned(rows.nbytes)
                held[... if count == len(held) else members] = rows
            fields[name] = rows if count == len(held) else held.copy()
        self.serial = result["serial"]
        return fields if self._is_dict else fields[""]


def conform(value: Any, space: spaces.Space[Any]) -> Any:
    """Gives the server's flat arrays the shapes and dtypes of a space."""
    if isinstance(space, spaces.Dict):
        return {name: conform(value[name], field) for name, field in space.items()}
    array = value.reshape(space.shape).astype(space.dtype, copy=False)
    return array[()] if isinstance(space, spaces.Discrete) else array


def rows_of(batch: Any, count: int, field: str) -> list[Any]:
    """One value for each environment, from a batched array, a dict of those, or a list."""
    if isinstance(batch, Mapping):
        columns = [rows_of(values, count, f"{field}.{name}") for name, values in batch.items()]
        return [dict(zip(batch, row, strict=True)) for row in zip(*columns, strict=True)]
    if not hasattr(batch, "__len__") or len(batch) != count:
        raise InputError(f"{field} must have {count} entries, one for each environment.")
    return list(batch)


def as_arrays(value: Any, field: str) -> Any:
    """For a value whose shapes only the server knows."""
    if isinstance(value, Mapping):
        return {name: as_arrays(part, f"{field}.{name}") for name, part in value.items()}
    try:
        return np.asarray(value, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{field} must be an array of numbers: {error}") from error


def to_arrays(action: Any, shapes: Shapes, field: str = "action") -> Any:
    """Checks shapes, which the bytes do not carry. The server checks the rest."""
    if isinstance(shapes, dict):
        if not isinstance(action, Mapping):
            raise InputError(f"{field} must be a dict with the keys {', '.join(shapes)}.")
        return {
            name: to_arrays(value, shapes[name], f"{field}.{name}") if name in shapes else None
            for name, value in action.items()
        }
    try:
        array = np.asarray(action)
    except ValueError as error:
        raise InputError(f"{field} must be an array of shape {shapes}: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{field} must hold numbers, not {array.dtype}.")
    if array.ndim > 1 and array.shape != shapes:
        raise InputError(f"{field} must have shape {shapes}, not {array.shape}.")
    return array
