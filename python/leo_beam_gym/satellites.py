"""Cuts the server's one graph into each satellite's local view, and joins the satellites' actions."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from leo_beam_gym.errors import InputError
from leo_beam_gym.spaces import to_arrays


def joined(arrays: Iterable[NDArray[Any]]) -> NDArray[np.float32]:
    return np.concatenate([array.ravel() for array in arrays], dtype=np.float32)


class Priorities(spaces.Box):
    """A Box that can be sampled under an action mask, as PettingZoo's tools do. Masked nodes get 0."""

    def sample(self, mask: Any = None, probability: None = None) -> NDArray[Any]:
        priorities = super().sample()
        return priorities if mask is None else priorities * np.asarray(mask, bool)


class Satellites:
    """Takes the space of the whole graph with its coverage. With ``is_flat``, a view is one array."""

    def __init__(self, whole: Any, is_flat: bool = False) -> None:
        self._whole = whole
        self._is_flat = is_flat
        count, self._nodes = whole["linkQuality"].shape
        self.names = [f"satellite_{index}" for index in range(count)]

    def observation_space(self) -> spaces.Space[Any]:
        fields: Any = self._fields()
        if not self._is_flat:
            return cast(spaces.Dict, fields)
        low, high = (joined(getattr(field, end) for field in fields.values()) for end in ("low", "high"))
        return spaces.Box(low, high, dtype=np.float32)

    def _fields(self) -> spaces.Dict:
        shared = [(name, self._whole[name]) for name in ("nodes", "neighbours", "links")]
        flags = [(name, spaces.Box(0, 1, (self._nodes,), np.int8)) for name in ("action_mask", "serving")]
        return spaces.Dict([*shared, *flags, ("link_quality", spaces.Box(0, 1, (self._nodes,), np.float32))])

    def action_space(self) -> Priorities:
        return Priorities(-1, 1, (self._nodes,), np.float32)

    def split(self, whole: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
        """A satellite sees the nodes that it covers, and the links among them. Other rows are empty."""
        neighbours, views = whole["neighbours"], {}
        for index, (name, quality) in enumerate(zip(self.names, whole["linkQuality"], strict=True)):
            covered = quality > 0
            linked = covered[:, None] & covered[neighbours] & (neighbours >= 0)
            views[name] = {
                "nodes": whole["nodes"] * covered[:, None],
                "neighbours": np.where(linked, neighbours, np.int32(-1)),
                "links": whole["links"] * linked[..., None],
                "action_mask": (covered & (whole["action_mask"] > 0)).astype(np.int8),
                "serving": (covered & (whole["servingSatellite"] == index)).astype(np.int8),
                "link_quality": quality.copy(),
            }
        return {name: joined(view.values()) for name, view in views.items()} if self._is_flat else views

    def join(self, actions: Any) -> NDArray[Any]:
        if not isinstance(actions, Mapping) or set(actions) != set(self.names):
            raise InputError(f"actions must be a dict with the keys {', '.join(self.names)}.")
        rows = [to_arrays(actions[name], (self._nodes,), f"actions[{name!r}]") for name in self.names]
        for name, row in zip(self.names, rows, strict=True):
            if row.shape != (self._nodes,) or not np.isfinite(row).all():
                raise InputError(f"actions[{name!r}] must be {self._nodes} finite priorities, one a node.")
        return np.stack(rows)
