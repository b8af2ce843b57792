"""A soft proof: how an image will print, as an sRGB picture, with its ink use and gamut."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from specprofile import cmm
from specprofile.cmm.black import compensation
from specprofile.cmm.stages import LabToXyz, XyzToLab
from specprofile.colorimetry import delta_e_2000
from specprofile.errors import SpecprofileError
from specprofile.icc import Profile
from specprofile.imaging.bands import PixelMap, compile_stages, in_threads, map_pixels
from specprofile.imaging.colour import Conversion, Source, find_source, target_layout, to_profile
from specprofile.imaging.converting import Converter
from specprofile.imaging.headers import Page
from specprofile.imaging.layout import Layout
from specprofile.imaging.reading import read_bands, row_counter
from specprofile.imaging.writing import write_image
from specprofile.types import Array, PathLike, Progress, no_progress

GAMUT_TOLERANCE = 2.0
"""A colour is out of gamut if the profile's nearest one is further off than this, in dE00."""

_OVERLAY = np.array([255, 0, 255], np.uint8)
_GAMUT_SAMPLES = 2**20


@dataclass(frozen=True)
class Proof:
    """What a print will take, in percent of its area.

    `ink_use` is each ink's mean coverage, and `highest_total` the most ink on any pixel. They are
    empty and `None` for RGB and grey printers, whose drivers choose the inks.
    """

    ink_use: Mapping[str, float]
    highest_total: float | None
    out_of_gamut: float


def proof_image(
    image: PathLike,
    profile: PathLike,
    output: PathLike,
    *,
    intent: str = "relative",
    bpc: bool = True,
    source_profile: PathLike | None = None,
    paper: bool = False,
    gamut: bool = False,
    progress: Progress = no_progress,
) -> Proof:
    """Write an 8-bit sRGB picture of `image` as `convert_image` with these options would print it.

    `paper` shows the paper's own colour in place of white. `gamut` paints magenta over the colours
    that the printer cannot reach.
    """
    settings = Converter(profile, intent=intent, bpc=bpc, source_profile=source_profile)
    if settings.is_link:
        raise SpecprofileError(
            f"{settings.profile.source}: a device link does not say how its inks look. Convert "
            "with the link, then proof the result with the printer's profile as --profile and "
            "as --source-profile."
        )
    pages, inputs = settings.open(Path(image), Path(output))
    count = row_counter(pages, f"Proofing {Path(image).name}", progress)
    tallies: list[_Tally] = []
    screens = [target_layout(page, cmm.srgb(), 8) for page in pages]
    bands = [_bands(page, settings, paper, gamut, tallies, count) for page in pages]
    write_image(Path(output), list(zip(screens, bands, strict=True)), inputs)

    printed = target_layout(pages[0], settings.profile, 16)
    outside = 100 * sum(t.outside for t in tallies) / sum(t.pixels for t in tallies)
    if not printed.separated:
        return Proof({}, None, outside)
    percent = 100 / printed.full_scale
    means = percent * np.sum([t.inks for t in tallies], axis=0) / sum(t.pixels for t in tallies)
    names = printed.ink_names
    labels = [name if names.count(name) == 1 else f"{name} {i}" for i, name in enumerate(names, 1)]
    use = dict(zip(labels, means.tolist(), strict=True))
    return Proof(use, percent * max(t.highest for t in tallies), outside)


@dataclass(frozen=True)
class _Tally:
    """One band's pixels, how many are out of gamut, its sum of each ink and its highest total."""

    pixels: int
    outside: float
    inks: list[int]
    highest: int


def _bands(
    page: Page,
    settings: Converter,
    paper: bool,
    overlay: bool,
    tallies: list[_Tally],
    count: Callable[[int], None],
) -> Iterator[Array]:
    printer, layout = settings.profile, page.upright
    source = find_source(page, settings.given)
    printed, screen = target_layout(page, printer, 16), target_layout(page, cmm.srgb(), 8)
    separate = to_profile(page, source, printer, printed, settings.intent, settings.bpc)
    # No compensation on the way to the screen: the print's black is as weak as it will be.
    viewing = cmm.transform_stages(printer, cmm.srgb(), "absolute" if paper else "relative")
    view = Conversion(viewing, printed, screen, clean=not paper)
    test = _gamut_test(layout, source, printer, settings.intent, settings.bpc)
    # Without an overlay, a scattered sample of a large image tells the share just as well.
    share = 1 if overlay else min(1, _GAMUT_SAMPLES / (layout.width * layout.height))

    def work(item: tuple[Array, Array | None]) -> tuple[Array, _Tally]:
        inks, pixels = separate(*item), item[0]
        picture, size = view(inks), pixels.shape[0] * pixels.shape[1]
        if share < 1:
            chosen = np.random.default_rng(0).integers(size, size=1 + int(size * share))
            pixels = pixels.reshape(size, -1)[None, chosen]
        outside = map_pixels(test, pixels)[..., 0]
        if overlay:
            picture[outside] = _OVERLAY
        planes = [inks[..., channel].astype(np.int32) for channel in range(printed.channels)]
        sums = [int(plane.sum(dtype=np.int64)) for plane in planes]
        return picture, _Tally(size, size * float(outside.mean()), sums, int(np.max(sum(planes))))

    for picture, tally in in_threads(work, read_bands(page)):
        tallies.append(tally)
        count(len(picture))
        yield picture


def _gamut_test(
    layout: Layout, source: Source, printer: Profile, intent: str, bpc: bool
) -> PixelMap:
    """Whether pixels are out of gamut, by a colorimetric round trip whatever the print's intent.

    With black point compensation, shadows are judged after it has lifted them.
    """
    kind = "absolute" if intent == "absolute" else "relative"
    wanted = source.stages_to(None, kind, False)
    if bpc and kind == "relative" and not source.is_for(printer):
        black = cmm.source_black(source.profile, kind) if source.profile else np.zeros(3)
        wanted += [
            LabToXyz(),
            compensation(black, cmm.destination_black(printer, kind)),
            XyzToLab(),
        ]
    reached = source.stages_to(printer, kind, bpc) + cmm.transform_stages(printer, None, kind)
    aim, result = (
        compile_stages(stages, layout.channels, layout.dtype, np.dtype("f4"))
        for stages in (wanted, reached)
    )
    return lambda pixels: (delta_e_2000(aim(pixels), result(pixels)) > GAMUT_TOLERANCE)[:, None]
