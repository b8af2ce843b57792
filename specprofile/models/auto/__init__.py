"""The default model: printer physics, corrected by a Gaussian process."""

from specprofile.models.auto.model import Auto

__all__ = ["Auto"]
