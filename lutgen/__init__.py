"""Inverts a smooth device-to-colour function over a grid."""

from lutgen.solver import Solution, solve

__all__ = ["Solution", "solve"]
