"""A page's pixels in bands of rows: upright, flattened onto paper, and in bounded memory."""

import tempfile
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from specprofile.imaging.decoding import decode
from specprofile.imaging.headers import Page
from specprofile.imaging.layout import Layout
from specprofile.types import Array, Progress

BAND_PIXELS = 2**19
_TURN_PIXELS = 2**22
_SPOOL_BYTES = 2**27


def read_bands(page: Page, rows: int | None = None) -> Iterator[tuple[Array, Array | None]]:
    """Yield `(rows, width, channels)` of `page.upright`, and which of those pixels are clear.

    Transparency is already flattened onto white; the mask is `None` if the page has none.
    """
    layout = page.upright
    rows = rows or max(1, BAND_PIXELS // layout.width)
    bands: Iterator[Array]
    if page.orientation <= 2:
        bands = (b[:, ::-1] if page.orientation == 2 else b for b in decode(page, rows))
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
        for band in decode(page, max(1, _TURN_PIXELS // page.layout.width)):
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
