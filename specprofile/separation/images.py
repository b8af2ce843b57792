"""`separate_image`: from a spectral image to a separated TIFF, strip by strip."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from lutgen.arrays import cores
from specprofile.colorimetry import Illuminant, find_illuminant
from specprofile.errors import SpecprofileError, warn
from specprofile.files import atomic_output, check_output
from specprofile.imaging.layout import Layout
from specprofile.imaging.tiff import write_tiff
from specprofile.models import PrinterModel
from specprofile.separation.bands import LEAST_REFLECTANCE, MOST_REFLECTANCE
from specprofile.separation.cubes import SpectralImage, image_files, open_image
from specprofile.separation.limits import limits_for
from specprofile.separation.separator import Separator
from specprofile.separation.spectra import Separation, assess
from specprofile.separation.tiles import CELL, MARGIN, separate_strip
from specprofile.types import Array, PathLike, Progress, no_progress

_STRIP_PIXELS, _STRIP_VALUES = 2**17, 2**23
_MOST_WORKERS = 8  # Each needs about 150 MB.
_SAMPLE = 4000


@dataclass(frozen=True, eq=False)
class _Strip:
    pixels: Array
    outside: Array | None
    sample: tuple[Array, Array]
    missing: int


def separate_image(
    model: PrinterModel,
    image: PathLike,
    output: PathLike,
    *,
    wavelengths: ArrayLike | None = None,
    reflectance_scale: float | None = None,
    objective: str = "match",
    ink_limit: float | None = None,
    black_limit: float | None = None,
    illuminant: str | Illuminant = "D50",
    depth: int = 16,
    compress: bool = False,
    gamut_mask: PathLike | None = None,
    progress: Progress = no_progress,
) -> Separation:
    """Separate a multi-band TIFF, ENVI or .npy `image` into a TIFF with a channel for each ink.

    The options that `separate` has mean the same. `wavelengths` and `reflectance_scale`, the value
    of a perfect white, overrule the file's. `gamut_mask` is a one-bit TIFF to write, black where
    the colour is out of gamut. The result describes some thousand random pixels as written.
    """
    limits, lamp = limits_for(model, ink_limit, black_limit), find_illuminant(illuminant)
    if depth not in (8, 16):
        raise SpecprofileError(f"A depth of {depth} bits is not possible. Choose 8 or 16.")
    outputs = [Path(path) for path in (output, gamut_mask) if path is not None]
    for path in outputs:
        check_output(path, image_files(image))
        if path.suffix.lower() not in (".tif", ".tiff"):
            raise SpecprofileError(f"{path}: an image is separated to TIFF. End the name in .tif.")
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise SpecprofileError(f"{output}: the gamut mask needs a name of its own.")

    progress("Reading the image", 0)
    likely, scratch = cast(Array, model.wavelengths), outputs[0].parent
    with ExitStack() as stack:
        source = stack.enter_context(
            open_image(Path(image), wavelengths, reflectance_scale, likely, scratch)
        )
        progress("Preparing the model", 0)
        separator = Separator(model, source.wavelengths, objective, lamp, limits)
        height, width = source.size
        inks, resolution = model.inks, source.cube.resolution
        layout = Layout(width, height, inks.space, depth, inks.names, resolution)
        done: list[_Strip] = []

        def pixels() -> Iterator[Array]:
            for strip in _strips(separator, source, layout, gamut_mask is not None, progress):
                done.append(replace(strip, pixels=np.empty(0)))
                yield strip.pixels

        stack.enter_context(threadpool_limits(1))
        partials = [stack.enter_context(atomic_output(path)) for path in outputs]
        write_tiff(partials[0], layout, pixels(), compress=compress)
        if gamut_mask is not None:
            plate = Layout(width, height, "1CLR", 1, ("Out of gamut",), resolution)
            bits = (np.unpackbits(cast(Array, s.outside), 1, width).view(bool) for s in done)
            write_tiff(partials[1], plate, (band[..., None] for band in bits), compress=True)
        wanted, device = (np.concatenate([s.sample[i] for s in done]) for i in range(2))
        report = Separation(**assess(separator, wanted, device), ink_limit=limits.percent)
    if missing := sum(strip.missing for strip in done):
        warn(f"{image}: {missing:,} pixels have no data, and were left as bare paper.")
    return report


def _strips(
    separator: Separator, image: SpectralImage, layout: Layout, mask: bool, progress: Progress
) -> Iterator[_Strip]:
    """The strips in order, with only a few in hand at a time."""
    height, width = image.size
    pixels = min(_STRIP_PIXELS, _STRIP_VALUES // len(image.wavelengths))
    rows, workers = CELL * max(1, pixels // (CELL * width)), min(cores(), _MOST_WORKERS)
    tops = range(0, height, rows)
    waiting: deque[Future[_Strip]] = deque()
    pool = ThreadPoolExecutor(workers)
    try:
        for number in range(len(tops) + workers):
            if number < len(tops):
                top, first = tops[number], max(tops[number] - MARGIN, 0)
                values = image.read(slice(first, top + rows + MARGIN))
                own = slice(top - first, min(top + rows, height) - first)
                waiting.append(pool.submit(_separate, separator, values, own, layout, mask, top))
            progress("Separating", max(number - workers, 0) / len(tops))
            if number >= workers:
                yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _separate(
    separator: Separator, values: Array, own: slice, layout: Layout, mask: bool, seed: int
) -> _Strip:
    bands, inks = separator.bands, layout.channels
    used = np.flatnonzero(np.abs(bands.from_target).sum(axis=1))
    values = values[..., used] if len(used) < values.shape[2] else values
    missing = np.asarray(~np.isfinite(values).all(axis=2))
    values[missing] = 0
    np.clip(values, LEAST_REFLECTANCE, MOST_REFLECTANCE, out=values)
    spectra = values @ bands.from_target[used].astype(np.float32)
    spectra[missing] = separator.model.reflectance(np.zeros(inks)) @ bands.from_printer
    device = separate_strip(separator, spectra, own)
    device[missing[own]] = 0

    steps = _quantise(separator, device, layout.full_scale)
    wanted, device = (
        spectra[own].reshape(-1, spectra.shape[2]),
        steps.reshape(-1, inks) / layout.full_scale,
    )
    count = -(-_SAMPLE * len(device) // (layout.width * layout.height))
    present = np.flatnonzero(~missing[own])
    sample = np.sort(np.random.default_rng(seed).permutation(present)[:count])
    outside = None
    if mask:
        goals = separator.goals(wanted)
        flags = separator.out_of_gamut(goals, device, separator.colour_error(goals, device))
        outside = np.packbits(flags.reshape(-1, layout.width), axis=1)
    pixels = (steps if layout.separated else layout.full_scale - steps).astype(layout.dtype)
    return _Strip(pixels, outside, (wanted[sample], device[sample]), int(missing[own].sum()))


def _quantise(separator: Separator, device: Array, full: int) -> Array:
    """Whole steps of ink, rounded down wherever rounding would pass a limit."""
    limits = separator.limits
    steps = np.minimum(np.rint(device * full), np.floor(limits.most * full + 1e-6))
    if limits.total is not None:
        over = steps.sum(axis=-1) > limits.total * full + 1e-6
        steps[over] = np.floor(device[over] * full)
    return steps
