"""Small tags: XYZ numbers, the adaptation matrix, colorant tables and profile sequences."""

import struct
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from specprofile.icc.cursor import Cursor, Malformed, pack_fixed, pack_unit, signature, tag_head
from specprofile.icc.encodings import encode_lab
from specprofile.icc.text import description_tag, read_text, to_ascii
from specprofile.types import Array


def xyz_tag(xyz: ArrayLike) -> bytes:
    """An `XYZ ` tag, such as `wtpt`."""
    return tag_head("XYZ ") + pack_fixed(np.reshape(xyz, 3))


def matrix_tag(matrix: ArrayLike) -> bytes:
    """The `sf32` tag of a 3×3 matrix that multiplies column vectors, such as `chad`."""
    return tag_head("sf32") + pack_fixed(np.reshape(matrix, (3, 3)))


def colorants_tag(names: Sequence[str], lab: ArrayLike) -> bytes:
    """A `clrt` tag: each ink's name, and the media-relative Lab `(inks, 3)` of its solid."""
    rows = (
        struct.pack("31sx", to_ascii(name).encode("ascii")) + pack_unit(colour)
        for name, colour in zip(names, encode_lab(lab, legacy=True), strict=True)
    )
    return tag_head("clrt") + struct.pack(">I", len(names)) + b"".join(rows)


def sequence_tag(descriptions: Sequence[str], version: int) -> bytes:
    """A `pseq` tag, which names the profiles that a device link was made from."""

    def embedded(text: str) -> bytes:
        # Engines disagree on whether padding follows these, so blanks leave no need for any.
        tags = (description_tag(text + " " * blanks, version) for blanks in range(4))
        return next(tag for tag in tags if len(tag) % 4 == 0)

    names = descriptions if version >= 4 else map(to_ascii, descriptions)
    rows = (bytes(20) + embedded(" ") + embedded(name) for name in names)
    return tag_head("pseq") + struct.pack(">I", len(descriptions)) + b"".join(rows)


def _opened(data: bytes, kind: str) -> Cursor:
    if signature(data[:4]) != kind:
        raise Malformed(f"has the type '{signature(data[:4])}', not '{kind}'")
    return Cursor(data)


def read_xyz(data: bytes) -> Array:
    """The first value of an `XYZ ` tag."""
    return _opened(data, "XYZ ").fixed(3, "XYZ value")


def read_matrix(data: bytes) -> Array:
    """The 3×3 matrix of an `sf32` tag."""
    return _opened(data, "sf32").fixed(9, "matrix").reshape(3, 3)


def read_colorant_names(data: bytes) -> tuple[str, ...]:
    """The names in a `clrt` tag."""
    cursor = _opened(data, "clrt")
    (count,) = cursor.unpack("I", "count of colorants")
    if count > 15:
        raise Malformed(f"lists {count:,} colorants, and ICC allows 15")
    names = (cursor.unpack("32s6x", "colorants")[0] for _ in range(count))
    return tuple(read_text(tag_head("text") + name).strip() for name in names)
