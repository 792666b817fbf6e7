"""The protocol's messages: a line of JSON, then the bytes of its arrays."""

import json
import os
from io import BufferedIOBase
from typing import Any

import numpy as np

DTYPES: dict[str, np.dtype[Any]] = {name: np.dtype(name) for name in ("float64", "float32", "int32", "uint8")}
NAMES = {dtype: name for name, dtype in DTYPES.items()}
LENGTH_FIELD = b',"bytes":'


def to_plain(value: object) -> object:
    """Makes JSON data of NumPy values and paths."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise TypeError(f"{value!r} is neither JSON data, a path nor a NumPy array")


class Codec:
    """Keeps one encoder and one decoder, which cost more to make than to use."""

    def __init__(self) -> None:
        self._encoder = json.JSONEncoder(default=self._encode_other, allow_nan=False, separators=(",", ":"))
        self._decoder = json.JSONDecoder(object_hook=self._decode_array)
        self._payload = bytearray()

    def encode(self, request: dict[str, Any]) -> bytes:
        """Sends the arrays of an action or an observation as bytes, and any others as JSON."""
        self._payload = bytearray()
        if "action" in request or "observation" in request:
            line = self._encoder.encode(request)
        else:
            line = json.dumps(request, default=to_plain, allow_nan=False)
        return f'{line[:-1]},"binary":true,"bytes":{len(self._payload)}}}\n'.encode() + self._payload

    def read(self, stream: BufferedIOBase) -> dict[str, Any]:
        """The next reply. Its arrays are writable views of one fresh buffer."""
        line = stream.readline()
        if not line.endswith(b"\n"):
            raise EOFError
        if not line.startswith(b'{"id":'):
            raise ValueError(f"it wrote {line[:200]!r}, which is no reply")
        # The length ends the line, so the payload can be read before the references to it are parsed.
        length = line[line.rfind(LENGTH_FIELD) + len(LENGTH_FIELD) : -2]
        self._payload = bytearray(int(length) if length.isdigit() else 0)
        if stream.readinto(self._payload) != len(self._payload):
            raise EOFError
        reply: dict[str, Any] = self._decoder.decode(line.decode())
        return reply

    def _encode_other(self, value: object) -> object:
        if not isinstance(value, np.ndarray):
            return to_plain(value)
        # Any other dtype goes as float64, so that the server sees a bad index and not its remainder.
        array = value if value.dtype in NAMES else value.astype(np.float64)
        offset = len(self._payload)
        self._payload += array.tobytes()
        return {"$array": (NAMES[array.dtype], offset, array.size)}

    def _decode_array(self, fields: dict[str, Any]) -> object:
        if "$array" not in fields:
            return fields
        dtype, offset, length = fields["$array"]
        return np.ndarray(length, DTYPES[dtype], self._payload, offset)
