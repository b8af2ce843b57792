"""Bounded reading of a tag's bytes, and the number formats that tags share."""

import struct
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from specprofile.types import Array


class Malformed(Exception):
    """A tag's bytes make no sense. The message completes the sentence "Tag 'A2B0' ..."."""


class Cursor:
    """Reads on through `data`, and checks each claimed size before anything is allocated."""

    def __init__(self, data: bytes, offset: int = 8) -> None:
        self.data = memoryview(data)
        self.offset = offset

    def take(self, size: int, what: str) -> memoryview:
        """The next `size` bytes, which hold `what`."""
        left = max(len(self.data) - self.offset, 0)
        if size > left:
            claim = f"{size:,}" if size < 10**15 else f"{size:.1e}"
            raise Malformed(f"needs {claim} bytes for its {what}, but has {left:,} left")
        self.offset += size
        return self.data[self.offset - size : self.offset]

    def unpack(self, layout: str, what: str) -> tuple[Any, ...]:
        """The next big-endian fields, in the notation of `struct`."""
        return struct.unpack(f">{layout}", self.take(struct.calcsize(f">{layout}"), what))

    def integers(self, count: int, width: int, what: str) -> Array:
        """A view of the next `count` unsigned integers of `width` bytes."""
        return np.frombuffer(self.take(count * width, what), f">u{width}")

    def fixed(self, count: int, what: str) -> Array:
        """The next `count` s15Fixed16 numbers."""
        return np.frombuffer(self.take(4 * count, what), ">i4") / 65536

    def align(self) -> None:
        """Skip the padding to a multiple of four."""
        self.offset += -self.offset % 4


def signature(raw: bytes | memoryview) -> str:
    """A four-character code, with anything unprintable escaped."""
    return "".join(chr(byte) if 32 <= byte < 127 else f"\\x{byte:02x}" for byte in bytes(raw))


def tag_head(kind: str) -> bytes:
    """The type signature and reserved field that open every tag."""
    return kind.encode("ascii") + bytes(4)


def padded(data: bytes) -> bytes:
    """`data` filled up to a multiple of four bytes."""
    return data + bytes(-len(data) % 4)


def pack_fixed(values: ArrayLike) -> bytes:
    """s15Fixed16 numbers."""
    scaled = np.round(np.asarray(values, float) * 65536)
    if not (np.abs(scaled) < 2**31).all():
        raise ValueError("a number is outside the range of s15Fixed16")
    return scaled.astype(">i4").tobytes()


def pack_unit(values: ArrayLike) -> bytes:
    """16-bit codes of values in 0..1; others are clipped."""
    values = np.asarray(values, float)
    if not np.isfinite(values).all():
        raise ValueError("a table holds values that are not finite")
    return np.round(np.clip(values, 0, 1) * 65535).astype(">u2").tobytes()
