"""One-dimensional curves: the `curv` and `para` types."""

import struct
from dataclasses import dataclass

import numpy as np

from specprofile.icc.cursor import Cursor, Malformed, pack_fixed, pack_unit, signature, tag_head
from specprofile.types import Array

IDENTITY = np.array([0.0, 1.0])
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)
_MAX_ENTRIES = 2**20


@dataclass(frozen=True)
class Parametric:
    """An ICC parametric curve. The count of `parameters` (g, a, b, c, d, e, f) tells its form."""

    parameters: tuple[float, ...]


Curve = Array | Parametric
"""A table holds values in 0..1 at even steps from 0 to 1."""


def read_curve(cursor: Cursor) -> Curve:
    """The curve that starts at the cursor, type signature and all."""
    kind = signature(cursor.take(8, "curve")[:4])
    if kind == "para":
        (form,) = cursor.unpack("H2x", "curve")
        if form >= len(_PARAMETER_COUNTS):
            raise Malformed(f"has a parametric curve of the unknown form {form}")
        return Parametric(tuple(cursor.fixed(_PARAMETER_COUNTS[form], "curve").tolist()))
    if kind != "curv":
        raise Malformed(f"has data of type '{kind}' where a curve belongs")
    (count,) = cursor.unpack("I", "curve")
    entries = cursor.integers(count, 2, "curve")
    if count > _MAX_ENTRIES:
        raise Malformed(f"has a curve of {count:,} entries")
    if count == 1:
        return Parametric((int(entries[0]) / 256,))
    return entries / 65535 if count else IDENTITY


def curve_tag(curve: Curve) -> bytes:
    """A `curv` tag for a table, or a `para` tag (v4 only) for a parametric curve."""
    if isinstance(curve, Parametric):
        form = _PARAMETER_COUNTS.index(len(curve.parameters))
        return tag_head("para") + struct.pack(">H2x", form) + pack_fixed(curve.parameters)
    if len(curve) < 2:
        raise ValueError("a curve needs two entries or more")
    if np.array_equal(curve, IDENTITY):
        return tag_head("curv") + bytes(4)
    return tag_head("curv") + struct.pack(">I", len(curve)) + pack_unit(curve)
