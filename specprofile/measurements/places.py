"""Places on a printed chart, such as B12, or 2-B12 on its second page."""

import re
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from specprofile.types import Array

# Past row Z, i1Profiler runs on through ASCII: [, \, ], ^, _, `, a, b.
_LETTERS_FIRST = re.compile(r"(?:([0-9]{1,2})[-_ ]?)?([A-Z]{1,3}|[A-~])([0-9]{1,4})")
_NUMBER_FIRST = re.compile(r"([0-9]{1,4})([A-Z]{1,3})")


def place_name(page: int | None, row: int, column: int) -> str:
    """The name of a place whose row and column count from 0."""
    letters = ""
    row += 1
    while row:
        row, letter = divmod(row - 1, 26)
        letters = ascii_uppercase[letter] + letters
    return f"{'' if page is None else f'{page}-'}{letters}{column + 1}"


def parse_place(place: str) -> tuple[int, str, int] | None:
    """The page (0 if none), letters and number of a place. They sort as the chart is laid out."""
    if match := _LETTERS_FIRST.fullmatch(place):
        return int(match[1] or 0), match[2].rjust(3), int(match[3])
    if match := _NUMBER_FIRST.fullmatch(place):
        return 0, match[2].rjust(3), int(match[1])
    return None


def layout_orders(places: Sequence[str]) -> list[Array]:
    """The rows in the order of the chart's letters, then in that of its numbers; or nothing."""
    cells = [cell for place in places if (cell := parse_place(place))]
    if not cells or len(cells) < len(places):
        return []
    page, letters, number = map(np.array, zip(*cells, strict=True))
    return [np.lexsort((number, letters, page)), np.lexsort((letters, number, page))]
