"""The one page of a JPEG or PNG file."""

import struct
import warnings
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from specprofile.errors import warn
from specprofile.imaging.headers.page import (
    Page,
    tiff_resolution,
    valid_orientation,
    valid_resolution,
)
from specprofile.imaging.layout import Layout
from specprofile.limits import MAX_FILE_BYTES

_PNG_CHUNKS = (b"IHDR", b"iCCP", b"sRGB", b"gAMA", b"cICP", b"pHYs", b"tRNS", b"eXIf", b"acTL")
_UNREADABLE = b"?"  # Stands for an embedded profile that cannot be unpacked.


def jpeg_page(path: Path) -> Page:
    from PIL.JpegImagePlugin import JpegImageFile

    with warnings.catch_warnings(action="ignore"), JpegImageFile(path) as image:
        info, exif = image.info, _exif(image.info.get("exif"))
        space = {"L": "GRAY"}.get(image.mode, image.mode)
        # Pillow makes up 72 dpi where the file gives none.
        stated = info.get("jfif_unit") in (1, 2) and valid_resolution(*info.get("dpi", (0, 0)))
        resolution = stated or exif.get("resolution")
        profile = (info["icc_profile"] or _UNREADABLE) if "icc_profile" in info else None
        layout = Layout(*image.size, space, resolution=resolution, profile=profile)
    return Page(
        path,
        "JPEG",
        str(path),
        layout,
        orientation=valid_orientation(exif.get("orientation")),
        declared="Adobe RGB" if exif.get("adobe_rgb") else "",
        unmarked=space == "CMYK" and "adobe" not in info,
    )


def png_page(path: Path) -> Page:
    # Read here because Pillow decodes all the pixels to find a late eXIf chunk, and refuses a
    # profile of more than 1 MB, as printers' profiles are.
    chunks: dict[bytes, bytes] = {}
    with path.open("rb") as file:
        file.seek(8)
        while len(head := file.read(8)) == 8 and head[4:] != b"IEND":
            size, kind = struct.unpack(">I4s", head)
            end = file.tell() + size + 4
            if kind in _PNG_CHUNKS:
                chunks[kind] = file.read(min(size, MAX_FILE_BYTES))
            file.seek(end)
    width, height, depth, colour_type = struct.unpack_from(">IIBB", chunks.get(b"IHDR", b""))
    profile = None
    if b"iCCP" in chunks:
        try:
            packed = chunks[b"iCCP"].partition(b"\0")[2][1:]
            profile = zlib.decompressobj().decompress(packed, MAX_FILE_BYTES + 1)
        except zlib.error:
            profile = _UNREADABLE
    exif = _exif(chunks.get(b"eXIf"))
    across, down, metric = struct.unpack(">IIB", chunks.get(b"pHYs", bytes(9)))
    resolution = valid_resolution(_per_inch(across), _per_inch(down)) if metric else None
    space = "RGB" if colour_type & 2 else "GRAY"
    layout = Layout(width, height, space, max(depth, 8), (), resolution, profile)
    if depth not in (1, 2, 4, 8, 16):
        raise ValueError(f"{depth} bits per sample")
    if int.from_bytes(chunks.get(b"acTL", b"")[:4]) > 1:
        warn(f"{path}: this is an animation. Only its first picture is used.")
    return Page(
        path,
        "PNG",
        str(path),
        layout,
        orientation=valid_orientation(exif.get("orientation")),
        alpha=layout.channels if colour_type & 4 or b"tRNS" in chunks else None,
        declared=_png_declares(chunks),
    )


def _png_declares(chunks: dict[bytes, bytes]) -> str:
    code_points = chunks.get(b"cICP", b"")[:2]
    if code_points and code_points != b"\x01\x0d":
        return "a video colour space (cICP)"
    if code_points or b"sRGB" in chunks:
        return "sRGB"
    exponent = int.from_bytes(chunks.get(b"gAMA", b"")) / 100_000
    return f"gamma {1 / exponent:.1f}" if exponent and abs(exponent - 0.4545) > 0.01 else ""


def _per_inch(per_metre: int) -> float:
    """PNG counts whole pixels per metre, which turns 300 per inch into 299.9994."""
    whole = round(per_metre * 0.0254)
    return whole if abs(whole / 0.0254 - per_metre) < 1 else per_metre * 0.0254


def _exif(data: bytes | None) -> dict[str, Any]:
    """The few EXIF fields that matter here. A damaged block counts as none, as in viewers."""
    if not data:
        return {}
    from PIL import ExifTags, Image

    exif = Image.Exif()
    fields: dict[str, Any] = {}
    with warnings.catch_warnings(action="ignore"), suppress(Exception):
        exif.load(data)
        fields["orientation"] = exif.get(274)
        fields["resolution"] = tiff_resolution(exif.get(282, 0), exif.get(283, 0), exif.get(296, 2))
        fields["adobe_rgb"] = exif.get_ifd(ExifTags.IFD.Interop).get(1) == "R03"
    return fields
