"""Converting an image to a profile, or through a device link."""

from collections.abc import Callable, Iterator
from pathlib import Path

from specprofile.cmm.pipelines import intent_number
from specprofile.errors import SpecprofileError, warn
from specprofile.files import check_output
from specprofile.imaging.bands import in_threads
from specprofile.imaging.colour import (
    check_destination,
    find_source,
    target_layout,
    through_link,
    to_profile,
)
from specprofile.imaging.headers import Page, read_pages
from specprofile.imaging.layout import Layout
from specprofile.imaging.reading import read_bands, row_counter
from specprofile.imaging.writing import format_for, write_image
from specprofile.install import load_profile
from specprofile.types import Array, PathLike, Progress, no_progress


def convert_image(
    image: PathLike,
    profile: PathLike,
    output: PathLike,
    *,
    intent: str = "relative",
    bpc: bool = True,
    depth: int | None = None,
    source_profile: PathLike | None = None,
    compress: bool = False,
    progress: Progress = no_progress,
) -> None:
    """Convert a TIFF, JPEG or PNG `image` to `profile`, and write it with that profile embedded.

    Profiles are files, installed profiles' names or "sRGB"; `profile` may be a device link. The
    source is the embedded profile, else `source_profile`, else sRGB. `bpc` is black point
    compensation. `depth` is 8 or 16, by default the image's own. The suffix of `output` chooses
    its format, and `compress` makes a TIFF smaller without loss.
    """
    Converter(
        profile,
        intent=intent,
        bpc=bpc,
        depth=depth,
        source_profile=source_profile,
        compress=compress,
    ).convert(Path(image), Path(output), f"Converting {Path(image).name}", progress)


class Converter:
    """Settings that are checked once and then serve any number of images."""

    def __init__(
        self,
        profile: PathLike,
        *,
        intent: str,
        bpc: bool,
        depth: int | None = None,
        source_profile: PathLike | None = None,
        compress: bool = False,
    ) -> None:
        intent_number(intent)
        if depth not in (None, 8, 16):
            raise SpecprofileError(f"A depth of {depth} bits is not possible. Choose 8 or 16.")
        self.profile = load_profile(profile)
        self.given = None if source_profile is None else load_profile(source_profile)
        self.intent, self.bpc, self._depth, self._compress = intent, bpc, depth, compress
        self.is_link = self.profile.device_class == "link"
        check_destination(self.profile, intent)
        if self.is_link and (self.given or intent != "relative" or not bpc):
            warn(
                f"{self.profile.source} is a device link, with its own source, intent and black "
                "point. The options for those have no effect."
            )

    def open(self, image: Path, output: Path) -> tuple[list[Page], list[PathLike]]:
        """The image's pages and every file that is an input, once `output` is known to be fit."""
        profiles = [self.profile, *([self.given] if self.given else [])]
        inputs: list[PathLike] = [image, *(profile.source for profile in profiles)]
        check_output(output, inputs)
        format_for(output)
        source = self.profile if self.is_link else self.given
        return read_pages(image, inks=source.channels if source else None), inputs

    def convert(self, image: Path, output: Path, stage: str, progress: Progress) -> list[Layout]:
        """Convert one image, and return the layouts of the pages written."""
        pages, inputs = self.open(image, output)
        count = row_counter(pages, stage, progress)
        targets = [target_layout(page, self.profile, self._depth) for page in pages]
        results = [(t, self._bands(page, t, count)) for page, t in zip(pages, targets, strict=True)]
        write_image(output, results, inputs, compress=self._compress)
        return targets

    def _bands(self, page: Page, target: Layout, count: Callable[[int], None]) -> Iterator[Array]:
        if self.is_link:
            conversion = through_link(page, self.profile, target)
        else:
            source = find_source(page, self.given)
            conversion = to_profile(page, source, self.profile, target, self.intent, self.bpc)
        for band in in_threads(lambda item: conversion(*item), read_bands(page)):
            count(len(band))
            yield band
