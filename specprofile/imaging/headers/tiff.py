"""The pages of a TIFF file, and what their channels are."""

from pathlib import Path
from typing import Any

from specprofile.errors import SpecprofileError, warn
from specprofile.imaging.headers.page import Page, tiff_resolution, valid_orientation
from specprofile.imaging.layout import Layout
from specprofile.limits import MAX_CHANNELS

_TIFF_SPACES = {0: "GRAY", 1: "GRAY", 2: "RGB", 3: "RGB", 8: "Lab", 9: "Lab"}
_PREMULTIPLIED, _ALPHA = 1, 2
_YCBCR, _JPEG = 6, (6, 7)


def tiff_pages(path: Path, inks: int | None) -> list[Page]:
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
    value, samples = page.tags.valueof, int(page.samplesperpixel)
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
    elif page.photometric == _YCBCR and page.compression in _JPEG:
        space = "RGB"  # Outside JPEG, libvips may hand over Y, Cb and Cr as if they were RGB.
    else:
        kind = getattr(page.photometric, "name", page.photometric)
        raise SpecprofileError(
            f"{name}: its pixels are of the kind {kind}. Export it as RGB, grey, CMYK or Lab."
        )
    across, down = (n / d if d else 0 for n, d in (value(282, (0, 1)), value(283, (0, 1))))
    resolution = tiff_resolution(across, down, value(296, 2))
    depth = 16 if page.bitspersample == 16 else 8
    layout = Layout(
        int(page.imagewidth), int(page.imagelength), space, depth, names, resolution, profile
    )

    spare = samples - (1 if page.photometric == 3 else layout.channels)
    extras = ([0] * spare + extras)[-spare:] if spare > 0 else []
    alpha = next((i for i, extra in enumerate(extras) if extra in (_PREMULTIPLIED, _ALPHA)), None)
    if unused := len(extras) - (alpha is not None):
        warn(f"{name}: {unused} extra channel(s), such as masks or spot colours, are left out.")
    # libvips misreads Lab with alpha, and divides 16-bit inks by premultiplied alpha wrongly.
    disguise = _overwriting(page, 262, 2) if space == "Lab" else {}
    grey_planes = planes_disguise(page)
    if page.photometric == 0 and (grey_planes or _PREMULTIPLIED in extras):
        raise SpecprofileError(
            f"{name}: grey that counts from white cannot be read with these extra channels. "
            "Export it without them."
        )
    disguise |= grey_planes
    if _PREMULTIPLIED in extras:
        disguise |= _overwriting(page, 338, 0)
    return Page(
        path,
        "TIFF",
        name,
        layout,
        index=page.index,
        orientation=valid_orientation(value(274)),
        alpha=None if alpha is None else layout.channels + alpha,
        premultiplied=_PREMULTIPLIED in extras,
        signed_lab=page.photometric == 8,
        disguise=disguise,
    )


def planes_disguise(page: Any) -> dict[int, int]:
    """libvips shears grey that comes in several planes, but copies inks as they are."""
    sheared = page.photometric in (0, 1) and page.samplesperpixel > 1 and page.planarconfig == 2
    return _overwriting(page, 262, 5) if sheared else {}


def _overwriting(page: Any, code: int, value: int) -> dict[int, int]:
    """The places and bytes that would set every number of a tag to `value`."""
    tag = page.tags[code]
    number = value.to_bytes(
        tag.valuebytecount // tag.count, "little" if page.parent.byteorder == "<" else "big"
    )
    return dict(enumerate(number * tag.count, tag.valueoffset))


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
