"""Sizes above which input is refused before any work is done on it."""

MAX_CHANNELS = 8
MAX_PATCHES = 100_000
MAX_BANDS = 1_000
MAX_FILE_BYTES = 256 * 2**20
MAX_PIXELS = 4_000_000_000
