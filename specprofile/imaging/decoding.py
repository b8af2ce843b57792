"""A page's stored samples, decoded by libvips a band of rows at a time."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from specprofile.errors import SpecprofileError, warn
from specprofile.imaging.headers import RESAVE, Page
from specprofile.types import Array

_TYPES = {"uchar": np.uint8, "ushort": np.uint16}
_LOST_DATA = re.compile("premature|bad huffman|bad arithmetic|instead of RST", re.IGNORECASE)


def decode(page: Page, rows: int) -> Iterator[Array]:
    """The stored rows from first to last, with every channel, at the depth of `page.layout`."""
    import pyvips

    done = 0
    # libjpeg only warns of lost data, and paints over it; but it also warns of harmless padding.
    for strict in (page.format == "JPEG", False):
        pyvips.vips_lib.vips_error_clear()  # It still holds the warnings of earlier files.
        try:
            if not done:
                negative = page.unmarked and _looks_inverted(page, strict)
            for band in _bands(page, done, rows, strict):
                done += len(band)
                yield ~band if negative else band
            return
        except pyvips.Error as error:
            cause = next(iter(error.detail.strip().splitlines()), error.message).rpartition(": ")[2]
            if not strict or _LOST_DATA.search(cause):
                raise SpecprofileError(
                    f"{page.name}: its pixels cannot be read ({cause}). The file is damaged, cut "
                    f"short or compressed in an unusual way. {RESAVE}"
                ) from None
            warn(f"{page.name}: the file has a flaw ({cause}). Look at the result before printing.")


def _bands(page: Page, first: int, rows: int, strict: bool) -> Iterator[Array]:
    import pyvips

    layout = page.layout
    channels = layout.channels if page.alpha is None else page.alpha + 1
    with ExitStack() as stack:
        image = _load(page, stack, strict)
        same_size = (image.width, image.height) == (layout.width, layout.height)
        enough = image.bands >= channels or (image.bands, channels) == (1, 3)
        if not (same_size and enough and image.format in _TYPES):
            raise SpecprofileError(f"{page.name}: its header contradicts its pixels. {RESAVE}")
        region = pyvips.Region.new(image)
        for top in range(first, layout.height, rows):
            data = region.fetch(0, top, layout.width, min(rows, layout.height - top))
            band = np.frombuffer(data, _TYPES[image.format]).reshape(-1, layout.width, image.bands)
            # A palette may come at the other depth, and one of greys as a single channel.
            if band.dtype != layout.dtype:
                band = band * np.uint16(257) if layout.depth == 16 else (band >> 8).astype(np.uint8)
            if image.bands < channels:
                band = band.repeat(channels, axis=2)
            yield _icc_lab(band, page.signed_lab) if layout.space == "Lab" else band
        # Of data lost within a JPEG's last rows, libvips tells only as it lets go of the file.
        with _raising_lost_data():
            image.invalidate()
            del image, region


@contextmanager
def _raising_lost_data() -> Iterator[None]:
    import pyvips

    logger, texts = logging.getLogger("pyvips"), []

    def note(record: logging.LogRecord) -> bool:
        texts.append(record.getMessage())
        return True

    logger.addFilter(note)
    try:
        yield
    finally:
        logger.removeFilter(note)
    if lost := next(filter(_LOST_DATA.search, texts), None):
        raise pyvips.Error("lost data", lost)


def open_source(path: Path, disguise: Mapping[int, int], stack: ExitStack) -> Any:
    """The file for a libvips loader, with the bytes of `disguise` in place of its own.

    A source keeps libvips from caching by name, and from reading options in a [bracketed] name.
    """
    import pyvips

    file = stack.enter_context(path.open("rb"))
    if not disguise:
        return pyvips.Source.new_from_descriptor(file.fileno())
    source = _disguised(file, disguise)
    stack.callback(lambda: source)  # Its callbacks must outlive the reading.
    return source


def _load(page: Page, stack: ExitStack, strict: bool) -> Any:
    import pyvips

    source = open_source(page.path, page.disguise, stack)
    # Unless it is unlimited, libvips refuses a TIFF whose strips are larger than 50 MB.
    options = {"page": page.index, "unlimited": True} if page.format == "TIFF" else {}
    loader = getattr(pyvips.Image, f"{page.format.lower()}load_source")
    return loader(source, access="sequential", fail_on="warning" if strict else "error", **options)


def _disguised(file: BinaryIO, disguise: Mapping[int, int]) -> Any:
    import pyvips

    def read(size: int) -> bytes:
        start, data = file.tell(), bytearray(file.read(size))
        for position, byte in disguise.items():
            if start <= position < start + len(data):
                data[position - start] = byte
        return bytes(data)

    source = pyvips.SourceCustom()
    source.on_read(read)
    source.on_seek(file.seek)
    return source


def _icc_lab(band: Array, signed: bool) -> Array:
    """Either of TIFF's encodings of Lab in that of ICC v4, where a* = 0 is 0x80 or 0x8080."""
    result = band.copy()
    for channel in (1, 2) if signed else (0, 1, 2):
        plane = result[..., channel]
        if signed:
            plane ^= 1 << 8 * band.itemsize - 1
        if band.itemsize == 2:
            np.minimum(plane, 0xFF00, out=plane)
            plane += (plane + 128) >> 8
    return result


def _looks_inverted(page: Page, strict: bool) -> bool:
    """Whether a CMYK JPEG without Adobe's marker stores its inks inverted all the same.

    No separation has wide areas with nearly all of every ink, which is how paper reads if taken
    the wrong way round.
    """
    with ExitStack() as stack:
        image = _load(page, stack, strict)
        small = image.shrink(*(max(1, size // 256) for size in (image.width, image.height)))
        totals = small.numpy().reshape(-1, 4).sum(axis=1) / 255
    inverted = (totals > 3.6).mean() > max(0.01, (totals < 0.4).mean())
    warn(
        f"{page.name}: this CMYK JPEG has no Adobe marker to say which way its inks count. Going "
        f"by their totals, 0 is taken as {'solid' if inverted else 'no'} ink. If the result is a "
        "negative, export the image again, or as a TIFF."
    )
    return bool(inverted)
