"""A virtual printer, for trying the program without an instrument and for testing it."""

from specprofile.simulation.printer import VirtualPrinter, simulate_chart

__all__ = ["VirtualPrinter", "simulate_chart"]
