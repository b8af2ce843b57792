"""What a TIFF, JPEG or PNG file says about its pages, read without decoding any pixels."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from specprofile.errors import SpecprofileError
from specprofile.files import open_input
from specprofile.imaging.headers.jpeg_png import jpeg_page, png_page
from specprofile.imaging.headers.page import Page
from specprofile.imaging.headers.tiff import tiff_pages
from specprofile.limits import MAX_PIXELS

__all__ = ["FORMATS", "RESAVE", "Page", "read_pages"]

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


def read_pages(path: Path, *, inks: int | None = None) -> list[Page]:
    """The pages of an image. `inks` is how many a separation without a profile should have."""
    kind = _format_of(path)
    with _as_one_error(path, kind):
        if kind == "TIFF":
            pages = tiff_pages(path, inks)
        else:
            pages = [jpeg_page(path) if kind == "JPEG" else png_page(path)]
    if not pages or not all(page.layout.width and page.layout.height for page in pages):
        raise SpecprofileError(f"{path}: this {kind} file is empty or cut short. {RESAVE}")
    if sum(page.layout.width * page.layout.height for page in pages) > MAX_PIXELS:
        raise SpecprofileError(
            f"{path}: larger than the limit of {MAX_PIXELS // 10**9} gigapixels. Split the image."
        )
    return pages


def _format_of(path: Path) -> str:
    with open_input(path) as file:
        start = file.read(4)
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
