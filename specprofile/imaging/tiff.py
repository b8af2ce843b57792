"""A streaming TIFF writer for grey, RGB, one to eight inks, and one-bit plates.

It is written out here because libvips and tifffile both label a fifth ink as an extra sample,
which RIPs take for alpha, and tifffile refuses separations of fewer than four.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import BinaryIO

import numpy as np

from specprofile.imaging.layout import Layout
from specprofile.types import Array, PathLike

_ASCII, _SHORT, _LONG, _RATIONAL, _UNDEFINED, _LONG8 = 2, 3, 4, 5, 7, 16
_CODES = {_SHORT: "H", _LONG: "I", _RATIONAL: "I", _LONG8: "Q"}
_STRIP_BYTES = 2**18
_CLASSIC_BYTES = 2**32 - 2**26  # Leaves room for the tags and for data that Deflate enlarges.

_Field = tuple[int, Sequence[int] | bytes]


def write_tiff(
    path: PathLike, layout: Layout, bands: Iterable[Array], *, compress: bool = False
) -> None:
    """Write one page from `bands`, each `(rows, width, channels)` of `layout.dtype`.

    Bands may have any number of rows. In a plate (one bit), True is ink. `compress` chooses
    Deflate. Callers pass the path that `files.atomic_output` gives them.
    """
    write_tiff_pages(path, [(layout, bands)], compress=compress)


def write_tiff_pages(
    path: PathLike, pages: Sequence[tuple[Layout, Iterable[Array]]], *, compress: bool = False
) -> None:
    """Write several pages as `write_tiff` writes one. Past 4 GB the file is a BigTIFF."""
    size = sum(_row_bytes(page) * page.height + len(page.profile or b"") for page, _ in pages)
    with open(path, "wb") as file:  # noqa: PTH123
        writer = TiffWriter(file, big=size > _CLASSIC_BYTES, compress=compress)
        for layout, bands in pages:
            writer.write_page(layout, bands)


class TiffWriter:
    """Appends pages to an open file: strips first, then the directory that lists them."""

    def __init__(self, file: BinaryIO, *, big: bool, compress: bool) -> None:
        self._file, self._big, self._compress = file, big, compress
        self._offset = struct.Struct("<Q" if big else "<I")
        file.write(b"II+\0\x08\0\0\0" if big else b"II*\0")
        self._leave_link()

    def write_page(self, layout: Layout, bands: Iterable[Array]) -> None:
        rows = min(layout.height, max(1, _STRIP_BYTES // _row_bytes(layout)))
        offsets, sizes = [], []
        for strip in _strips(layout, bands, rows):
            offsets.append(self._file.tell())
            sizes.append(self._file.write(self._encode(layout, strip)))
        wide = _LONG8 if self._big else _LONG
        fields = _describe(layout) | {
            259: (_SHORT, [8 if self._compress else 1]),  # Compression
            273: (wide, offsets),
            278: (_LONG, [rows]),
            279: (wide, sizes),
        }
        if self._compress and layout.depth > 1:
            fields[317] = (_SHORT, [2])  # Predictor: horizontal differences
        self._write_directory(fields)

    def _encode(self, layout: Layout, strip: Array) -> bytes | memoryview:
        if layout.depth == 1:
            strip = np.packbits(strip[..., 0], axis=1)
        elif self._compress:
            strip = np.diff(strip, axis=1, prepend=strip.dtype.type(0))
        data = np.ascontiguousarray(strip, strip.dtype.newbyteorder("<")).data
        return zlib.compress(data, 3) if self._compress else data

    def _write_directory(self, fields: dict[int, _Field]) -> None:
        entries = []
        for tag, (kind, values) in sorted(fields.items()):
            count = len(values) // (2 if kind == _RATIONAL else 1)
            if not isinstance(values, bytes):
                values = struct.pack(f"<{len(values)}{_CODES[kind]}", *values)
            if len(values) > self._offset.size:
                values = self._offset.pack(self._append(values))
            entries.append(
                struct.pack("<HH", tag, kind)
                + self._offset.pack(count)
                + values.ljust(self._offset.size, b"\0")
            )
        count_field = struct.pack("<Q" if self._big else "<H", len(entries))
        start = self._append(count_field + b"".join(entries))
        self._file.seek(self._link)
        self._file.write(self._offset.pack(start))
        self._file.seek(0, 2)
        self._leave_link()

    def _append(self, data: bytes) -> int:
        self._file.write(bytes(self._file.tell() % 2))
        start = self._file.tell()
        self._file.write(data)
        return start

    def _leave_link(self) -> None:
        """Write the offset of the next directory as zero, which ends the file until one comes."""
        self._link = self._file.tell()
        self._file.write(bytes(self._offset.size))


def _row_bytes(layout: Layout) -> int:
    return -(-layout.width * layout.channels * layout.depth // 8)


def _strips(layout: Layout, bands: Iterable[Array], rows: int) -> Iterator[Array]:
    """`bands` cut again into `rows` rows each, once they are known to fit `layout`."""
    rest = np.empty((0, layout.width, layout.channels), layout.dtype)
    height = 0
    for band in bands:
        if band.shape[1:] != rest.shape[1:] or band.dtype != rest.dtype:
            raise ValueError(f"a band of {band.shape} {band.dtype} does not fit {layout}")
        height += len(band)
        start = -len(rest) % rows
        rest = np.concatenate([rest, band[:start]])
        if len(rest) == rows:
            yield rest
        elif len(rest):
            continue
        end = len(band) - (len(band) - start) % rows
        for top in range(start, end, rows):
            yield band[top : top + rows]
        rest = band[end:].copy()
    if height != layout.height:
        raise ValueError(f"bands of {height} rows in all do not fit {layout}")
    if len(rest):
        yield rest


def _describe(layout: Layout) -> dict[int, _Field]:
    """The fields that say what the pixels mean."""
    photometric = 0 if layout.depth == 1 else {"GRAY": 1, "RGB": 2, "Lab": 9}.get(layout.space, 5)
    fields: dict[int, _Field] = {
        256: (_LONG, [layout.width]),
        257: (_LONG, [layout.height]),
        258: (_SHORT, [layout.depth] * layout.channels),
        262: (_SHORT, [photometric]),
        277: (_SHORT, [layout.channels]),
        284: (_SHORT, [1]),  # PlanarConfiguration: interleaved
        305: (_ASCII, b"specprofile\0"),
    }
    names = b"".join(name.replace("\0", "").encode() + b"\0" for name in layout.ink_names)
    if layout.depth == 1:
        fields[285] = (_ASCII, names)  # PageName, where RIPs look for a plate's ink
    elif layout.separated:
        fields[332] = (_SHORT, [1 if layout.space == "CMYK" else 2])  # InkSet
        fields[334] = (_SHORT, [layout.channels])  # NumberOfInks
        if layout.space != "CMYK":
            fields[333] = (_ASCII, names)
    if layout.resolution:
        for tag, value in zip((282, 283), layout.resolution, strict=True):
            fields[tag] = (_RATIONAL, Fraction(value).limit_denominator(1000).as_integer_ratio())
        fields[296] = (_SHORT, [2])  # ResolutionUnit: inch
    if layout.profile:
        fields[34675] = (_UNDEFINED, layout.profile)
    return fields
