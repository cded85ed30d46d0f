"""Messages as bytes. Wire.java is the other end, and the two must agree.

A value is a one-letter tag and its content, little-endian: nothing, a boolean, a number, a text,
an array of int32, float32 or float64, a list of values, or a mapping from texts to values.
"""

import struct
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

Message = dict[str, Any]

_ARRAYS = {b"i": "<i4", b"f": "<f4", b"d": "<f8"}
_CONSTANTS = {b"0": None, b"T": True, b"F": False}
_TRUTHS, _NUMBERS = (bool, np.bool_), (int, float, np.number)
_COUNT = struct.Struct("<i")
_NUMBER = struct.Struct("<d")


def encode(message: Mapping[str, Any]) -> bytes:
    pieces: list[bytes] = []
    _write(message, pieces)
    return b"".join(pieces)


def _write(value: Any, pieces: list[bytes]) -> None:
    if isinstance(value, np.ndarray):
        # Colours are uint32 and keep their bits. Arrays of any shape travel flat.
        tag = b"i" if value.dtype.kind in "biu" else b"f" if value.itemsize == 4 else b"d"
        pieces += (tag, _COUNT.pack(value.size), value.astype(_ARRAYS[tag], copy=False).tobytes())
    elif isinstance(value, str):
        pieces.append(_text(value))
    elif value is None:
        pieces.append(b"0")
    elif isinstance(value, _TRUTHS):
        pieces.append(b"T" if value else b"F")
    elif isinstance(value, _NUMBERS):
        pieces += (b"n", _NUMBER.pack(value))
    elif isinstance(value, Mapping):
        pieces += (b"m", _COUNT.pack(len(value)))
        for key, member in value.items():
            pieces.append(_key(key))
            _write(member, pieces)
    elif isinstance(value, list | tuple):
        pieces += (b"l", _COUNT.pack(len(value)))
        for member in value:
            _write(member, pieces)
    else:
        raise TypeError(f"a {type(value).__name__} cannot cross the bridge")


def _text(text: str) -> bytes:
    data = text.encode("utf-8", "replace")
    return b"s" + _COUNT.pack(len(data)) + data


_key = lru_cache(maxsize=1024)(_text)  # a scene repeats the same few keys a thousand times


def decode(data: bytes) -> Message:
    return _read(data, 0)[0]


def _read(data: bytes, at: int) -> tuple[Any, int]:
    tag = data[at : at + 1]
    if tag in _CONSTANTS:
        return _CONSTANTS[tag], at + 1
    if tag == b"n":
        (number,) = _NUMBER.unpack_from(data, at + 1)
        return int(number) if number.is_integer() else number, at + 9
    (count,) = _COUNT.unpack_from(data, at + 1)
    at += 5
    if tag == b"s":
        return data[at : at + count].decode("utf-8"), at + count
    if tag in _ARRAYS:
        array = np.frombuffer(data, _ARRAYS[tag], count, at)
        # The copy is aligned and writable, as kernels expect.
        return array.copy(), at + array.nbytes
    members = []
    for _ in range(count * 2 if tag == b"m" else count):
        member, at = _read(data, at)
        members.append(member)
    return dict(zip(members[::2], members[1::2], strict=True)) if tag == b"m" else members, at
