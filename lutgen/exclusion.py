"""Keeping inks apart: opposing inks, and too many in one colour."""

import numpy as np

from lutgen.arrays import Array, among_strongest
from lutgen.gamut import Gamut
from lutgen.generation import ink_hues
from lutgen.grid import LabGrid
from lutgen.spaces import hue_gap

_OPPOSITE = np.radians(130)


def opposing_pairs(gamut: Gamut) -> list[tuple[int, int]]:
    """Each extra ink with the process ink across the hue circle; together they only make grey."""
    inking, hues = gamut.inking, ink_hues(gamut.table)
    pairs = []
    for extra in inking.extra:
        gaps = np.abs(hue_gap(hues[inking.process], hues[extra]))
        if gaps.max() > _OPPOSITE:
            pairs.append((inking.process[gaps.argmax()], extra))
    return pairs


def cancel_opposites(gamut: Gamut, ink: Array) -> tuple[Array, Array]:
    """`ink` with what opposing inks have in common taken from both, and a mask of the losers.

    After a blur this leaves one ink falling to zero and the other rising from it at an even pace.
    """
    left, losers = ink.copy(), np.zeros(ink.shape, bool)
    for process, extra in opposing_pairs(gamut):
        left[:, process] -= np.maximum(ink[:, extra], 0)
        left[:, extra] -= np.maximum(ink[:, process], 0)
    for process, extra in opposing_pairs(gamut):
        wins = left[:, extra] > 0
        losers[:, process] |= wins
        losers[:, extra] |= ~wins
    return np.where(losers, 0, left), losers


def surplus_inks(grid: LabGrid, ink: Array, most: int) -> Array:
    """A mask of the weakest inks in each cell that has more than `most`, at all its corners.

    Interpolation mixes every ink of a cell, so the limit has to hold for the whole cell.
    """
    strongest = grid.most_in_cells(ink)
    return grid.most_at_nodes(~among_strongest(strongest, most) & (strongest > 0))
