"""Lookup-table tags: `mft1`, `mft2`, `mAB ` and `mBA `."""

import math
import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from specprofile.icc.cursor import (
    Cursor,
    Malformed,
    pack_fixed,
    pack_unit,
    padded,
    signature,
    tag_head,
)
from specprofile.icc.curves import IDENTITY, Curve, Parametric, curve_tag, read_curve
from specprofile.types import Array

LUT_TYPES = ("mft1", "mft2", "mAB ", "mBA ")
_MAX_LUT16_ENTRIES = 4096


@dataclass(frozen=True, eq=False)
class Lut:
    """Curves, a grid and curves, all from 0..1 to 0..1.

    `clut` is `(g1, ..., gn, outputs)`. It holds floats in 0..1 or, as read from a file, a view
    of the unsigned codes, which costs no memory; `nodes` gives floats either way. `kind` is the
    tag type, which fixes the order of the stages:

        mft1, mft2   matrix, input_curves, clut, output_curves
        mAB          input_curves, clut, middle_curves, matrix, output_curves
        mBA          input_curves, matrix, middle_curves, clut, output_curves

    `matrix` is `(3, 4)`, with offsets in its last column.
    """

    input_curves: Sequence[Curve]
    clut: Array | None
    output_curves: Sequence[Curve]
    kind: str = "mft2"
    middle_curves: Sequence[Curve] = ()
    matrix: Array | None = None

    @property
    def inputs(self) -> int:
        """The number of channels that go in."""
        return len(self.input_curves)

    @property
    def outputs(self) -> int:
        """The number of channels that come out."""
        return len(self.output_curves)

    @property
    def grid(self) -> tuple[int, ...]:
        """Nodes along each axis; empty if there is no grid."""
        return () if self.clut is None else self.clut.shape[:-1]

    @property
    def legacy(self) -> bool:
        """Whether Lab has the legacy scale in this table."""
        return self.kind == "mft2"

    def nodes(self) -> Array | None:
        """`clut` as floats in 0..1."""
        if self.clut is None or self.clut.dtype.kind == "f":
            return self.clut
        return np.divide(self.clut, np.iinfo(self.clut.dtype).max, dtype=np.float32)


def lut_tag(lut: Lut) -> bytes:
    """The tag of `lut`, of the type `lut.kind`: "mft2", or in v4 also "mAB " or "mBA "."""
    if lut.clut is not None:
        if (len(lut.grid), lut.clut.shape[-1]) != (lut.inputs, lut.outputs):
            raise ValueError("the grid's shape does not match the numbers of curves")
        if not all(2 <= size <= 255 for size in lut.grid):
            raise ValueError("a grid has 2 to 255 nodes along each axis")
    if lut.kind == "mft2":
        return _lut16_tag(lut)
    if lut.kind in ("mAB ", "mBA "):
        return _staged_tag(lut)
    raise ValueError(f"tables of type {lut.kind!r} cannot be written")


def _lut16_tag(lut: Lut) -> bytes:
    nodes = lut.nodes()
    if nodes is None or len(set(lut.grid)) != 1 or len(lut.middle_curves):
        raise ValueError("lut16 has one grid size for all axes, and no middle curves")
    before, after = _stacked(lut.input_curves), _stacked(lut.output_curves)
    return b"".join(
        [
            tag_head("mft2") + struct.pack("BBBx", lut.inputs, lut.outputs, lut.grid[0]),
            pack_fixed(np.eye(3) if lut.matrix is None else lut.matrix[:, :3]),
            struct.pack(">HH", before.shape[1], after.shape[1]),
            *map(pack_unit, (before, nodes, after)),
        ]
    )


def _stacked(curves: Sequence[Curve]) -> Array:
    """Tables at the length of the longest, since lut16 has one length for a set of curves."""
    tables = [curve for curve in curves if not isinstance(curve, Parametric)]
    if len(tables) < len(curves) or not all(2 <= len(t) <= _MAX_LUT16_ENTRIES for t in tables):
        raise ValueError(f"lut16 curves are tables of 2 to {_MAX_LUT16_ENTRIES} entries")
    steps = np.linspace(0, 1, max(map(len, tables)))
    return np.array([np.interp(steps, np.linspace(0, 1, len(t)), t) for t in tables])


def _staged_tag(lut: Lut) -> bytes:
    def curves(group: Sequence[Curve]) -> bytes:
        return b"".join(padded(curve_tag(curve)) for curve in group)

    a, b = lut.input_curves, lut.output_curves
    if lut.kind == "mBA ":
        a, b = b, a
    nodes = lut.nodes()
    if (lut.matrix is None) != (len(lut.middle_curves) == 0):
        raise ValueError("a matrix and middle curves come together")
    matrix = b"" if lut.matrix is None else pack_fixed([*lut.matrix[:, :3].flat, *lut.matrix[:, 3]])
    clut = b"" if nodes is None else struct.pack("16sB3x", bytes(lut.grid), 2) + pack_unit(nodes)
    if not clut and not all(isinstance(c, np.ndarray) and np.array_equal(c, IDENTITY) for c in a):
        raise ValueError("the curves on the device side need a grid")
    parts = [curves(b), matrix, curves(lut.middle_curves), padded(clut), curves(a) if clut else b""]
    offsets = [32 + sum(map(len, parts[:i])) if part else 0 for i, part in enumerate(parts)]
    head = tag_head(lut.kind) + struct.pack(">BB2x5I", lut.inputs, lut.outputs, *offsets)
    return head + b"".join(parts)


def read_lut(data: bytes) -> Lut:
    """The table in a tag of any of the four types."""
    kind, cursor = signature(data[:4]), Cursor(data)
    if kind not in LUT_TYPES:
        raise Malformed(f"has the type '{kind}', which is not a lookup table")
    inputs, outputs, size = cursor.unpack("BBBx", "channel counts")
    if not (1 <= inputs <= 15 and 1 <= outputs <= 15):
        raise Malformed(f"claims {inputs} inputs and {outputs} outputs, and ICC allows 1 to 15")
    if kind in ("mAB ", "mBA "):
        return _read_staged(cursor, kind, inputs, outputs)

    matrix = np.c_[cursor.fixed(9, "matrix").reshape(3, 3), np.zeros(3)]
    used = inputs == 3 and not np.allclose(matrix[:, :3], np.eye(3), rtol=0, atol=2e-5)
    width = 1 if kind == "mft1" else 2
    first, last = (256, 256) if kind == "mft1" else cursor.unpack("HH", "curve lengths")

    def curves(count: int, entries: int, what: str) -> list[Array]:
        if entries < 2:
            raise Malformed(f"has {what} with fewer than two entries")
        codes = cursor.integers(count * entries, width, what)
        return list(codes.reshape(count, entries) / (256**width - 1))

    before = curves(inputs, first, "input curves")
    clut = _read_grid(cursor, (size,) * inputs, outputs, width)
    after = curves(outputs, last, "output curves")
    return Lut(before, clut, after, kind, matrix=matrix if used else None)


def _read_grid(cursor: Cursor, grid: tuple[int, ...], outputs: int, width: int) -> Array:
    if min(grid) < 2:
        raise Malformed("has a grid with fewer than two nodes along an axis")
    return cursor.integers(math.prod(grid) * outputs, width, "grid").reshape(*grid, outputs)


def _read_staged(cursor: Cursor, kind: str, inputs: int, outputs: int) -> Lut:
    at_b, at_matrix, at_middle, at_clut, at_a = cursor.unpack("5I", "offsets")
    a_count, b_count = (inputs, outputs) if kind == "mAB " else (outputs, inputs)

    def curves(offset: int, count: int) -> list[Curve]:
        if not offset:
            return [IDENTITY] * count
        cursor.offset, found = offset, []
        for _ in range(count):
            found.append(read_curve(cursor))
            cursor.align()
        return found

    clut = matrix = None
    if at_clut:
        cursor.offset = at_clut
        sizes, width = cursor.unpack("16sB3x", "grid sizes")
        if width not in (1, 2):
            raise Malformed(f"has grid values of {width} bytes, not 1 or 2")
        clut = _read_grid(cursor, tuple(sizes[:inputs]), outputs, width)
    elif inputs != outputs:
        raise Malformed(f"has no grid to take {inputs} channels to {outputs}")
    if at_matrix:
        if b_count != 3:
            raise Malformed(f"has a 3×3 matrix for {b_count} channels")
        cursor.offset = at_matrix
        numbers = cursor.fixed(12, "matrix")
        matrix = np.c_[numbers[:9].reshape(3, 3), numbers[9:]]
    a, b = curves(at_a, a_count), curves(at_b, b_count)
    middle = curves(at_middle, b_count) if at_middle or at_matrix else []
    before, after = (a, b) if kind == "mAB " else (b, a)
    return Lut(before, clut, after, kind, middle, matrix)
