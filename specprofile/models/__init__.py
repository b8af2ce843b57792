"""Printer models: fitting, choosing and saving them."""
