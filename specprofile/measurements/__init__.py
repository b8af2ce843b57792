"""Measurements of printed charts, and the files that hold them."""

from specprofile.measurements.value import CMY, CMYK, GRAY, RGB, Inks, Measurements

__all__ = ["CMY", "CMYK", "GRAY", "RGB", "Inks", "Measurements"]
