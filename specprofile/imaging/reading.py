"""A page's pixels in bands of rows: upright, flattened onto paper, and in bounded memory."""

import logging
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO

import numpy as np

from specprofile.errors import SpecprofileError, warn
from specprofile.imaging.headers import RESAVE, Page
from specprofile.imaging.layout import Layout
from specprofile.types import Array, Progress

BAND_PIXELS = 2**19
_TURN_PIXELS = 2**22
_SPOOL_BYTES = 2**27
_TYPES = {"uchar": np.uint8, "ushort": np.uint16}


def read_bands(page: Page, rows: int | None = None) -> Iterator[tuple[Array, Array | None]]:
    """Yield `(rows, width, channels)` of `page.upright`, and which of those pixels are clear.

    Transparency is already flattened onto white; the mask is `None` if the page has none.
    """
    layout = page.upright
    rows = rows or max(1, BAND_PIXELS // layout.width)
    bands: Iterator[Array]
    if page.orientation <= 2:
        bands = (b[:, ::-1] if page.orientation == 2 else b for b in _decode(page, rows))
    else:
        bands = _turn(page, rows)
    for band in bands:
        colours = band[..., : layout.channels]
        if page.alpha is None:
            yield colours, None
        else:
            alpha = band[..., page.alpha]
            yield _flatten(colours, alpha, layout, page.premultiplied), alpha == 0


def row_counter(pages: Sequence[Page], stage: str, progress: Progress) -> Callable[[int], None]:
    """A function to call with the rows of each finished band, which reports the share done."""
    total, done = sum(page.upright.height for page in pages), 0

    def count(rows: int) -> None:
        nonlocal done
        done += rows
        progress(stage, done / total)

    count(0)
    return count


def _flatten(colours: Array, alpha: Array, layout: Layout, premultiplied: bool) -> Array:
    if alpha.min() == layout.full_scale:
        return colours
    opacity = alpha / np.float32(layout.full_scale)
    result = np.empty_like(colours)
    for channel, paper in enumerate(layout.paper.astype(np.float32)):
        # Premultiplying scales toward zero, which for a* and b* is the paper's own value.
        zero = paper if layout.space == "Lab" and channel else np.float32(0)
        plane = colours[..., channel] - zero
        own = plane if premultiplied else plane * opacity
        mixed = own + (paper - zero) * (1 - opacity) + (zero + 0.5)
        result[..., channel] = mixed.clip(0, layout.full_scale)
    result[alpha == 0] = layout.paper
    return result


def _turn(page: Page, rows: int) -> Iterator[Array]:
    """Bands for the orientations that need the end of the file first.

    Stored bands are turned and spooled one after another. Each upright band is then a run of
    rows from every one of them, or for 3 and 4 from one or two.
    """
    flip_rows, flip_columns = page.orientation in (3, 4, 7, 8), page.orientation in (2, 3, 6, 7)
    sideways, height = page.orientation >= 5, page.upright.height
    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        pieces = []
        for band in _decode(page, max(1, _TURN_PIXELS // page.layout.width)):
            channels, dtype = band.shape[2], band.dtype
            pixels = np.ascontiguousarray(band).view(f"V{channels * band.itemsize}")[..., 0]
            piece = pixels.T if sideways else pixels
            pieces.append((spool.tell(), piece.shape[1]))
            spool.write(np.ascontiguousarray(piece).view(np.uint8).data)
        for top in range(0, height, rows):
            count = min(rows, height - top)
            first = height - top - count if flip_rows else top
            parts = []
            for start, width in pieces if sideways else pieces[:1]:
                spool.seek(start + first * width * pixels.itemsize)
                data = spool.read(count * width * pixels.itemsize)
                parts.append(np.frombuffer(data, dtype).reshape(count, width, channels))
            yield np.hstack(parts)[:: -1 if flip_rows else 1, :: -1 if flip_columns else 1]


def _decode(page: Page, rows: int) -> Iterator[Array]:
    """The stored rows from first to last, with every channel, through libvips."""
    import pyvips

    layout = page.layout
    with ExitStack() as stack:
        stack.enter_context(_reporting(page))
        negative = page.unmarked and _looks_inverted(page)
        image = _load(page, stack)
        channels = layout.channels if page.alpha is None else page.alpha + 1
        size_agrees = (image.width, image.height) == (layout.width, layout.height)
        if (
            not size_agrees
            or image.format not in _TYPES
            or image.bands not in (1, *range(channels, 99))
        ):
            raise SpecprofileError(f"{page.name}: its header contradicts its pixels. {RESAVE}")
        region = pyvips.Region.new(image)
        for top in range(0, layout.height, rows):
            data = region.fetch(0, top, layout.width, min(rows, layout.height - top))
            band = np.frombuffer(data, _TYPES[image.format]).reshape(-1, layout.width, image.bands)
            if layout.space == "Lab":
                band = _icc_lab(band, page.signed_lab)
            if band.dtype != layout.dtype:  # A palette may come at the other depth.
                wide = layout.depth == 16
                band = band * np.uint16(257) if wide else (band >> 8).astype(np.uint8)
            if image.bands < channels:  # So does a palette of greys, as one channel.
                band = band.repeat(channels, axis=2)
            yield ~band if negative else band


def _load(page: Page, stack: ExitStack) -> Any:
    import pyvips

    # A source keeps libvips from caching by name, and from reading options in a [bracketed] name.
    file = stack.enter_context(page.path.open("rb"))
    if page.disguise:
        source = _disguised(file, page.disguise)
        stack.callback(lambda: source)  # Its callbacks must outlive the reading.
    else:
        source = pyvips.Source.new_from_descriptor(file.fileno())
    options = {"page": page.index} if page.format == "TIFF" else {}
    loader = getattr(pyvips.Image, f"{page.format.lower()}load_source")
    return loader(source, access="sequential", fail_on="error", **options)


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


def _looks_inverted(page: Page) -> bool:
    """Whether a CMYK JPEG without Adobe's marker stores its inks inverted all the same.

    No separation has wide areas with nearly all of every ink, which is how paper reads if taken
    the wrong way round.
    """
    with ExitStack() as stack:
        image = _load(page, stack)
        small = image.shrink(*(max(1, size // 256) for size in (image.width, image.height)))
        totals = small.numpy().reshape(-1, 4).sum(axis=1) / 255
    inverted = (totals > 3.6).mean() > max(0.01, (totals < 0.4).mean())
    warn(
        f"{page.name}: this CMYK JPEG has no Adobe marker to say which way its inks count. Going "
        f"by their totals, 0 is taken as {'solid' if inverted else 'no'} ink. If the result is a "
        "negative, export the image again, or as a TIFF."
    )
    return bool(inverted)


class _Remarks(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.texts: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.texts.append(record.getMessage().removeprefix("VIPS: "))


@contextmanager
def _reporting(page: Page) -> Iterator[None]:
    """Errors of libvips become ours, and so does its remark that it skipped corrupt data."""
    import pyvips

    remarks, logger = _Remarks(), logging.getLogger("pyvips")
    logger.addHandler(remarks)
    try:
        yield
    except pyvips.Error as error:
        cause = next(iter(error.detail.strip().splitlines()), "").rpartition(": ")[2]
        cause = cause or next(iter(remarks.texts), error.message)
        raise SpecprofileError(
            f"{page.name}: its pixels cannot be read ({cause}). The file is damaged, cut short or "
            f"compressed in an unusual way. {RESAVE}"
        ) from None
    finally:
        logger.removeHandler(remarks)
    if corrupt := next((text for text in remarks.texts if "corrupt" in text.lower()), None):
        warn(f"{page.name}: {corrupt}. Look at the result before you print it.")
