"""Writing pages as TIFF, JPEG or PNG, whole or not at all."""

import struct
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from specprofile.errors import SpecprofileError
from specprofile.files import atomic_output
from specprofile.imaging.headers import FORMATS
from specprofile.imaging.layout import Layout, describe_space
from specprofile.imaging.tiff import write_tiff_pages
from specprofile.types import Array, PathLike

_SPACES = {"JPEG": ("GRAY", "RGB", "CMYK"), "PNG": ("GRAY", "RGB")}
_USUAL_DPI = (72, 72)  # These formats always get a resolution; this one stands for none.
_JPEG_SIDE = 65500
_JPEG_PROFILE_BYTES = 255 * 65519


def format_for(path: Path) -> str:
    """The format that an output's name asks for."""
    if path.suffix.lower() not in FORMATS:
        raise SpecprofileError(
            f"{path}: unknown kind of image. End the name in .tif, .jpg or .png."
        )
    return FORMATS[path.suffix.lower()]


def make_folder(folder: Path) -> None:
    """Make sure that a folder for results exists."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise SpecprofileError(f"{folder}: this is a file. Name a folder.") from None
    except OSError as error:
        raise SpecprofileError(f"{folder}: cannot be created: {error.strerror}.") from None


def write_image(
    path: Path,
    pages: Sequence[tuple[Layout, Iterable[Array]]],
    inputs: Iterable[PathLike],
    *,
    compress: bool = False,
) -> None:
    """Write `pages` in the format of the name. What cannot hold them is refused before any work."""
    kind = format_for(path)
    if kind != "TIFF" and (fault := _cannot_hold(kind, [layout for layout, _ in pages])):
        raise SpecprofileError(f"{path}: a {kind} file cannot hold {fault}.")
    with atomic_output(path, inputs) as partial:
        if kind == "TIFF":
            write_tiff_pages(partial, pages, compress=compress)
            return
        # libvips pulls its pixels from a file, so they pass through one.
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=partial.parent) as folder:
            plain = Path(folder, "plain.tif")
            write_tiff_pages(plain, pages)
            _encode(plain, partial, kind, pages[0][0])


def _cannot_hold(kind: str, layouts: list[Layout]) -> str | None:
    layout, remedy = layouts[0], "Write a TIFF (.tif)"
    if len(layouts) > 1:
        return f"the image's {len(layouts)} pages. {remedy}"
    if layout.space not in _SPACES[kind]:
        return f"{describe_space(layout.space)} pixels. {remedy}"
    if kind == "JPEG" and layout.depth > 8:
        return f"16 bits. {remedy}, or give --depth 8"
    if kind == "JPEG" and max(layout.width, layout.height) > _JPEG_SIDE:
        return f"more than {_JPEG_SIDE:,} pixels along a side. {remedy}"
    if kind == "JPEG" and len(layout.profile or b"") > _JPEG_PROFILE_BYTES:
        return f"a profile of more than 16 MB. {remedy}"
    return None


def _encode(plain: Path, path: Path, kind: str, layout: Layout) -> None:
    import pyvips

    across, down = layout.resolution or _USUAL_DPI
    # Many programs take the resolution only from JFIF, which libvips omits and CMYK cannot have.
    jfif = b""
    if kind == "JPEG" and not layout.separated:
        density = (min(max(round(value), 1), 65535) for value in (across, down))
        jfif = struct.pack(">HH5s3B2H2x", 0xFFE0, 16, b"JFIF", 1, 2, 1, *density)
    with plain.open("rb") as source, path.open("wb", buffering=0) as target:
        target.write(bytes(len(jfif)))
        try:
            stream = pyvips.Source.new_from_descriptor(source.fileno())
            image = pyvips.Image.tiffload_source(stream, access="sequential")
            image = image.copy(xres=across / 25.4, yres=down / 25.4)
            sink = pyvips.Target.new_to_descriptor(target.fileno())
            keep = pyvips.enums.ForeignKeep
            if kind == "PNG":
                image.pngsave_target(sink, keep=keep.ICC, compression=3, filter="up")
            else:
                image.jpegsave_target(sink, keep=keep.ICC | keep.EXIF, Q=95, subsample_mode="off")
        except pyvips.Error as error:
            raise OSError(" ".join(error.detail.split()) or error.message) from None
        if jfif:
            target.seek(0)
            target.write(b"\xff\xd8" + jfif)  # The mark that starts the file moves up front.
