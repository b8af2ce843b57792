"""The default model: printer physics, corrected by a Gaussian process."""

from specprofile.models.auto.model import Auto, fit_auto

__all__ = ["Auto", "fit_auto"]
