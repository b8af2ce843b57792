"""lutgen's tables as ICC lut16 tables, which every engine reads in v2 and v4 alike."""

import numpy as np

from lutgen.forward import ForwardTable
from lutgen.grid import LabGrid
from lutgen.inverse import InverseTable
from specprofile import cmm, icc
from specprofile.types import Array

# 257 k + 1 entries put one on L* 100, the code 0xFF00, so that white reaches the last node.
_LAB_ENTRIES = 257 * 8 + 1
_GAMUT_TOLERANCE = 0.3
_GAMUT_RANGE = 64


def forward_lut(table: ForwardTable, space: str) -> icc.Lut:
    """An AToB table of media-relative Lab."""
    curves, nodes = table.curves, table.nodes
    if not cmm.counts_ink(space):
        curves, nodes = 1 - curves[:, ::-1], np.flip(nodes, tuple(range(table.inks)))
    return icc.Lut(list(curves), icc.encode_lab(nodes, legacy=True), [icc.IDENTITY] * 3)


def inverse_lut(table: InverseTable, space: str) -> icc.Lut:
    """A BToA table.

    16-bit curves miss the white node by a rounding error, which would print a trace of its
    neighbours' ink. So that node lies a hair below zero, and the output curves clip.
    """
    ink = table.ink.copy()
    ink[table.grid.neutral[-1]] = -2e-4
    nodes = (1 + 256 * table.grid.cube(ink)) / 257
    curve = np.r_[0, np.linspace(0, 1, 257)]
    if not cmm.counts_ink(space):
        curve, nodes = 1 - curve[::-1], 1 - nodes
    return icc.Lut(_lab_curves(table.grid), nodes, [curve] * ink.shape[1])


def gamut_lut(grid: LabGrid, distance: Array) -> icc.Lut:
    """The `gamt` table: 0 inside the gamut, and rising with the `distance` outside it."""
    nodes = np.clip(0.2 + 0.8 * (distance - _GAMUT_TOLERANCE) / _GAMUT_RANGE, 0, 1)
    curve = np.clip((np.linspace(0, 1, 256) - 0.2) / 0.8, 0, 1)
    return icc.Lut(_lab_curves(grid), grid.cube(nodes), [curve])


def _lab_curves(grid: LabGrid) -> list[Array]:
    codes = np.linspace(0, 1, _LAB_ENTRIES)[:, None].repeat(3, axis=1)
    return list(grid.place(icc.decode_lab(codes, legacy=True)).T)
