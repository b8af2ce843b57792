"""Measurements of printed charts, and the files that hold them."""

from specprofile.measurements.lamps import read_illuminant
from specprofile.measurements.reading import read_measurements
from specprofile.measurements.summary import summarise
from specprofile.measurements.value import CMY, CMYK, GRAY, RGB, Inks, Measurements
from specprofile.measurements.writing import format_cgats, format_ti3

__all__ = [
    "CMY",
    "CMYK",
    "GRAY",
    "RGB",
    "Inks",
    "Measurements",
    "format_cgats",
    "format_ti3",
    "read_illuminant",
    "read_measurements",
    "summarise",
]
