"""Inverts a smooth device-to-colour function over a grid.

`tabulate` makes the device-to-Lab table, `Inversion` the Lab-to-device tables under an `Inking`,
and `solve` is the batched constrained solver behind them. Nothing here knows of files.
"""

from lutgen.forward import tabulate
from lutgen.inking import Inking
from lutgen.inverse import Inversion
from lutgen.solver import solve

__all__ = ["Inking", "Inversion", "solve", "tabulate"]
