"""What a TIFF, JPEG or PNG file says about its pages, read without decoding any pixels."""

import logging
import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from specprofile.errors import SpecprofileError, warn
from specprofile.imaging.layout import Layout
from specprofile.limits import MAX_CHANNELS, MAX_FILE_BYTES, MAX_PIXELS

FORMATS = {".tif": "TIFF", ".tiff": "TIFF", ".jpg": "JPEG", ".jpeg": "JPEG", ".png": "PNG"}
RESAVE = "Save or export it again."

_MARKS = {
    b"II*\0": "TIFF",
    b"MM\0*": "TIFF",
    b"II+\0": "TIFF",
    b"MM\0+": "TIFF",
    b"\xff\xd8\xff": "JPEG",
    b"\x89PNG": "PNG",
}
_TIFF_SPACES = {0: "GRAY", 1: "GRAY", 2: "RGB", 3: "RGB", 6: "RGB", 8: "Lab", 9: "Lab"}
_PREMULTIPLIED, _ALPHA = 1, 2
_PNG_CHUNKS = (b"IHDR", b"iCCP", b"sRGB", b"gAMA", b"cICP", b"pHYs", b"tRNS", b"eXIf", b"acTL")
_UNREADABLE = b"?"  # Stands for an embedded profile that cannot be unpacked.


@dataclass(frozen=True)
class Page:
    """One page as it is stored, before `orientation` (1 to 8, as in EXIF) is applied.

    `name` is for messages. `alpha` is the decoded channel that holds opacity. If the colours are
    premultiplied by it, `premultiplied` is the range of the file's bytes that says so. `declared`
    is the colour space that a page without a profile claims in other ways. `unmarked` is for a
    CMYK JPEG that does not say which way its inks count.
    """

    path: Path
    format: str
    name: str
    layout: Layout
    index: int = 0
    orientation: int = 1
    alpha: int | None = None
    premultiplied: range | None = None
    declared: str = ""
    unmarked: bool = False

    @property
    def upright(self) -> Layout:
        """The layout of the page as it is meant to be seen."""
        stored = self.layout
        if self.orientation < 5:
            return stored
        resolution = stored.resolution and (stored.resolution[1], stored.resolution[0])
        return replace(stored, width=stored.height, height=stored.width, resolution=resolution)


def read_pages(path: Path, *, inks: int | None = None) -> list[Page]:
    """The pages of an image. `inks` is how many a separation without a profile should have."""
    kind = _format_of(path)
    with _as_one_error(path, kind):
        if kind == "TIFF":
            pages = _tiff_pages(path, inks)
        else:
            pages = [_jpeg_page(path) if kind == "JPEG" else _png_page(path)]
    if not pages or not all(page.layout.width and page.layout.height for page in pages):
        raise SpecprofileError(f"{path}: this {kind} file is empty or cut short. {RESAVE}")
    if sum(page.layout.width * page.layout.height for page in pages) > MAX_PIXELS:
        raise SpecprofileError(
            f"{path}: larger than the limit of {MAX_PIXELS // 10**9} gigapixels. Split the image."
        )
    return pages


def _format_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except FileNotFoundError:
        raise SpecprofileError(f"{path}: no such file. Check the name and folder.") from None
    except IsADirectoryError:
        raise SpecprofileError(f"{path}: this is a folder. Name an image in it.") from None
    except OSError as error:
        raise SpecprofileError(f"{path}: cannot be read: {error.strerror}.") from None
    for mark, kind in _MARKS.items():
        if start.startswith(mark):
            return kind
    if not start:
        raise SpecprofileError(f"{path}: the file is empty. {RESAVE}")
    raise SpecprofileError(f"{path}: not a TIFF, JPEG or PNG image. Export it as one of those.")


class _Complaints(logging.Filter):
    """Silences tifffile, but keeps its word of lost pages or a lost profile (tag 34675)."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []

    def filter(self, record: logging.LogRecord) -> bool:
        text = record.getMessage()
        if record.levelno >= logging.ERROR and ("TiffPages" in text or "34675" in text):
            self.errors.append(text.rpartition("> ")[2])
        return False


@contextmanager
def _as_one_error(path: Path, kind: str) -> Iterator[None]:
    complaints, logger = _Complaints(), logging.getLogger("tifffile")
    logger.addFilter(complaints)
    try:
        yield
        if complaints.errors:
            raise ValueError(complaints.errors[0])
    except (SpecprofileError, Warning):
        raise
    except Exception as error:  # The parsers raise errors of every kind on a damaged header.
        raise SpecprofileError(
            f"{path}: this {kind} file is damaged or cut short ({error}). {RESAVE}"
        ) from None
    finally:
        logger.removeFilter(complaints)


def _tiff_pages(path: Path, inks: int | None) -> list[Page]:
    import tifffile

    with tifffile.TiffFile(path, is_lsm=False, is_ndpi=False, is_scanimage=False) as file:
        # Thumbnails, the lower levels of a pyramid and masks are not pages.
        stored = [page.aspage() for page in file.pages]
        full = [page for page in stored if not (page.is_reduced or page.is_mask)] or stored[:1]
        return [
            _tiff_page(path, f"{path}, page {number}" if len(full) > 1 else str(path), page, inks)
            for number, page in enumerate(full, 1)
        ]


def _tiff_page(path: Path, name: str, page: Any, expected_inks: int | None) -> Page:
    value, samples = page.tags.valueof, page.samplesperpixel
    if page.sampleformat != 1 or page.bitspersample not in (1, 2, 4, 8, 16):
        number = {2: "signed", 3: "floating-point"}.get(page.sampleformat, "whole")
        raise SpecprofileError(
            f"{name}: its samples are {page.bitspersample}-bit {number} numbers. "
            "Export it with 8 or 16 bits."
        )
    profile = _tag_bytes(page, 34675) or None
    extras = [int(extra) for extra in page.extrasamples]
    names: tuple[str, ...] = ()
    if page.photometric == 5:
        listed = _tag_bytes(page, 333).rstrip(b"\0")
        names = tuple(listed.decode(errors="replace").split("\0")) if listed else ()
        colours = value(334) or len(names) or samples - len(extras)
        # Many writers can only label the fifth and later inks as extra samples, or as alpha.
        wanted = int(profile[16:17]) if profile and _is_multi_ink(profile) else expected_inks
        if wanted and 4 <= colours < wanted <= samples and _PREMULTIPLIED not in extras:
            colours = wanted
        space = _ink_space(name, min(colours, samples), names)
    elif page.photometric in _TIFF_SPACES:
        space = _TIFF_SPACES[page.photometric]
    else:
        kind = getattr(page.photometric, "name", page.photometric)
        raise SpecprofileError(
            f"{name}: its pixels are of the kind {kind}. Export it as RGB, grey, CMYK or Lab."
        )
    across, down = (n / d if d else 0 for n, d in (value(282, (0, 1)), value(283, (0, 1))))
    resolution = _tiff_resolution(across, down, value(296, 2))
    depth = 16 if page.bitspersample == 16 else 8
    layout = Layout(page.imagewidth, page.imagelength, space, depth, names, resolution, profile)

    spare = samples - (1 if page.photometric == 3 else layout.channels)
    extras = ([0] * spare + extras)[-spare:] if spare > 0 else []
    alpha = next((i for i, extra in enumerate(extras) if extra in (_PREMULTIPLIED, _ALPHA)), None)
    if unused := len(extras) - (alpha is not None):
        warn(f"{name}: {unused} extra channel(s), such as masks or spot colours, are left out.")
    premultiplied = None
    if _PREMULTIPLIED in extras:
        tag = page.tags[338]
        premultiplied = range(tag.valueoffset, tag.valueoffset + tag.valuebytecount)
    alpha = None if alpha is None else layout.channels + alpha
    return Page(
        path, "TIFF", name, layout, page.index, _orientation(value(274)), alpha, premultiplied
    )


def _is_multi_ink(profile: bytes) -> bool:
    return profile[17:20] == b"CLR" and profile[16:17].isdigit()


def _tag_bytes(page: Any, code: int) -> bytes:
    """A tag's value undecoded, whatever type its writer gave it."""
    if code not in page.tags:
        return b""
    file = page.parent.filehandle
    file.seek(page.tags[code].valueoffset)
    return file.read(min(page.tags[code].valuebytecount, file.size))


def _ink_space(name: str, count: int, names: tuple[str, ...]) -> str:
    if not 1 <= count <= MAX_CHANNELS:
        raise SpecprofileError(f"{name}: it has {count} inks; the limit is {MAX_CHANNELS}.")
    process = ["cyan", "magenta", "yellow", "black"][:count]
    if count in (3, 4) and [ink.casefold() for ink in names] in ([], process):
        return "CMYK"[:count]
    return f"{count}CLR"


def _jpeg_page(path: Path) -> Page:
    from PIL.JpegImagePlugin import JpegImageFile

    with warnings.catch_warnings(action="ignore"), JpegImageFile(path) as image:
        info, exif = image.info, _exif(image.info.get("exif"))
        space = {"L": "GRAY"}.get(image.mode, image.mode)
        # Pillow makes up 72 dpi where the file gives none.
        stated = info.get("jfif_unit") in (1, 2) and _resolution(*info.get("dpi", (0, 0)))
        resolution = stated or exif.get("resolution")
        profile = (info["icc_profile"] or _UNREADABLE) if "icc_profile" in info else None
        layout = Layout(*image.size, space, resolution=resolution, profile=profile)
    return Page(
        path,
        "JPEG",
        str(path),
        layout,
        orientation=_orientation(exif.get("orientation")),
        declared="Adobe RGB" if exif.get("adobe_rgb") else "",
        unmarked=space == "CMYK" and "adobe" not in info,
    )


def _png_page(path: Path) -> Page:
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
    resolution = _resolution(_per_inch(across), _per_inch(down)) if metric else None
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
        orientation=_orientation(exif.get("orientation")),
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
        fields["resolution"] = _tiff_resolution(
            exif.get(282, 0), exif.get(283, 0), exif.get(296, 2)
        )
        fields["adobe_rgb"] = exif.get_ifd(ExifTags.IFD.Interop).get(1) == "R03"
    return fields


def _orientation(value: Any) -> int:
    return int(value) if value in range(1, 9) else 1


def _tiff_resolution(across: Any, down: Any, unit: int) -> tuple[float, float] | None:
    per_inch = {2: 1, 3: 2.54}.get(unit, 0)
    return _resolution(float(across) * per_inch, float(down) * per_inch)


def _resolution(across: float, down: float) -> tuple[float, float] | None:
    return (across, down) if 0.01 <= across < 1e6 and 0.01 <= down < 1e6 else None
