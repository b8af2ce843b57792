"""Naming patches so that the user can find them on the print."""

import numpy as np

from specprofile.measurements.places import layout_orders
from specprofile.measurements.value import Measurements
from specprofile.types import Array


def reading_orders(m: Measurements) -> list[Array]:
    """The orders in which an instrument may have passed over the rows."""
    orders = [*layout_orders(m.places), np.arange(len(m))]
    return list({order.tobytes(): order for order in orders}.values())


def patch_name(m: Measurements, row: int) -> str:
    """The ID, and the place where there is one: 210 (A1)."""
    place = m.places[row] if m.places else ""
    return f"{m.ids[row]} ({place})" if place and place != m.ids[row] else m.ids[row]


def run_name(m: Measurements, rows: Array) -> str:
    """A run of neighbouring patches, by its ends."""
    return f"{patch_name(m, rows[0])} to {patch_name(m, rows[-1])}"
