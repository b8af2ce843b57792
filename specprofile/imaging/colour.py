"""Which profile describes a page, and the conversion of its pixels to another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from specprofile import cmm
from specprofile.cmm.black import has_fixed_black
from specprofile.cmm.stages import Matrix, Stage
from specprofile.errors import SpecprofileError, warn
from specprofile.icc import Profile, decode_lab, read_profile
from specprofile.imaging.bands import compile_stages, map_pixels
from specprofile.imaging.headers import Page
from specprofile.imaging.layout import SPACES, Layout, describe_space
from specprofile.types import Array

_COLOUR_TAGS = ("A2B", "B2A", "TRC", "XYZ", "wtpt")
_NEAR_PAPER = 0.02


@dataclass(frozen=True)
class Source:
    """The meaning of a page's samples: `decoding` takes them to the values of `profile`, which is
    `None` for Lab."""

    profile: Profile | None
    decoding: tuple[Stage, ...] = ()

    def is_for(self, destination: Profile | None) -> bool:
        """Whether the samples are the destination's own device values already."""
        return bool(self.profile and destination and _same_colours(self.profile, destination))

    def stages_to(self, destination: Profile | None, intent: str, bpc: bool) -> list[Stage]:
        """From the samples to a profile's device values, or to Lab."""
        if self.is_for(destination):
            return list(self.decoding)  # Through Lab, pure K would come back as four inks.
        bpc = bpc or bool(destination and has_fixed_black(destination, intent))
        return [*self.decoding, *cmm.transform_stages(self.profile, destination, intent, bpc=bpc)]


class Conversion:
    """Takes bands of the `source` layout to `target`, and if `clean`, white to bare paper."""

    def __init__(
        self, stages: Sequence[Stage], source: Layout, target: Layout, clean: bool
    ) -> None:
        self._kernel = compile_stages(stages, source.channels, source.dtype, target.dtype)
        self._white, self._paper, self._clean = source.paper, target.paper, clean

    def __call__(self, band: Array, clear: Array | None = None) -> Array:
        """Convert what `read_bands` yields. Clear pixels get no ink, whatever white gets."""
        result = map_pixels(self._convert, band)
        if clear is not None:
            result[clear] = self._paper
        return result

    def _convert(self, pixels: Array) -> Array:
        result = self._kernel(pixels)
        if self._clean:
            # In most profiles white falls between nodes, and would print a speck of every ink.
            rows = np.flatnonzero(pixels[:, 0] == self._white[0])
            for plane, white in zip(pixels.T[1:], self._white[1:], strict=True):
                rows = rows[plane[rows] == white]
            whole = f"V{self._paper.nbytes}"
            result.view(whole)[rows] = self._paper.view(whole)
        return result


def check_destination(profile: Profile, intent: str) -> None:
    """Refuse a profile or link that no image could be converted to."""
    if profile.device_class == "link":
        cmm.link_stages(profile)
    else:
        cmm.transform_stages(None, profile, intent)
    space = cmm.output_space(profile)
    if space not in SPACES or space == "Lab":
        raise SpecprofileError(
            f"{profile.source}: images cannot be converted to its colour space, '{space}'. "
            "Choose a profile for grey, RGB, CMYK or up to eight inks."
        )


def target_layout(page: Page, profile: Profile, depth: int | None) -> Layout:
    """The layout of `page` once it is converted to a profile or through a link."""
    return replace(
        page.upright,
        space=cmm.output_space(profile),
        depth=depth or page.layout.depth,
        inks=cmm.ink_names(profile),
        profile=None if profile.device_class == "link" else profile.data,
    )


def to_profile(
    page: Page, source: Source, profile: Profile, target: Layout, intent: str, bpc: bool
) -> Conversion:
    """The conversion to a profile. The absolute intent prints the source's white as a colour."""
    stages = source.stages_to(profile, intent, bpc)
    return Conversion(stages, page.layout, target, clean=intent != "absolute")


def through_link(page: Page, link: Profile, target: Layout) -> Conversion:
    """The conversion by a device link, which has its own source."""
    decoding = _decoding(page.layout, link)
    if decoding is None:
        raise SpecprofileError(
            f"{page.name}: its pixels are {describe_space(page.layout.space)}, but the link "
            f"{link.source} takes {describe_space(link.space)}. Use a link made for this image."
        )
    _check_link_source(page, link)
    stages = [*decoding, *cmm.link_stages(link)]
    # A link that tints white does so on purpose, as when it simulates another paper.
    white = cmm.run(stages, page.layout.paper / page.layout.full_scale)
    clean = (
        link.intent != 3 and np.abs(white - target.paper / target.full_scale).max() < _NEAR_PAPER
    )
    return Conversion(stages, page.layout, target, bool(clean))


def _check_link_source(page: Page, link: Profile) -> None:
    """A link holds no more of its source than a name, so a mismatch can only be suspected."""
    try:
        name = read_profile(page.layout.profile).description.strip() if page.layout.profile else ""
    except SpecprofileError:
        return
    name = "sRGB" if "srgb" in name.casefold() else name  # It goes by many names.
    told = b"".join(link.tags.get(tag, b"") for tag in ("pseq", "psid", "desc"))
    if not any(name.encode(encoding) in told for encoding in ("utf-8", "utf-16-be")):
        warn(
            f"{page.name}: its embedded profile is '{name}', which {link.source} does not name. "
            "The link is applied as it is: check that it was made for this source."
        )


def find_source(page: Page, given: Profile | None) -> Source:
    """The embedded profile; else the `given` one; else sRGB, with a notice."""
    layout, pixels = page.layout, describe_space(page.layout.space)
    if layout.space == "Lab":
        return Source(None, _LAB_DECODING)
    if layout.profile:
        try:
            embedded = read_profile(layout.profile, name=f"{page.name}, embedded profile")
            source = _fitted(page, embedded)
        except SpecprofileError as error:
            if given is None:
                raise SpecprofileError(f"{error} Or name one with --source-profile.") from None
            warn(f"{page.name}: its embedded profile is unusable, so {given.source} is used.")
        else:
            if given and not _same_colours(given, embedded):
                warn(
                    f"{page.name}: its embedded profile, '{embedded.description}', is used. "
                    f"{given.source} serves only images that have none."
                )
            return source
    if given:
        return _fitted(page, given)
    if layout.separated:
        raise SpecprofileError(
            f"{page.name}: this {pixels} image has no embedded profile, so its colours are "
            "unknown. Name the profile that it was made for with --source-profile."
        )
    if page.declared != "sRGB":
        doubt = f", although the file hints at {page.declared}" if page.declared else ""
        warn(
            f"{page.name}: no embedded profile, so it is taken as sRGB{doubt}. "
            "If it is not, name its profile with --source-profile."
        )
    return _fitted(page, cmm.srgb())


def _fitted(page: Page, profile: Profile) -> Source:
    layout = page.layout
    decoding = _decoding(layout, profile)
    if decoding is None:
        raise SpecprofileError(
            f"{profile.source}: it describes {describe_space(profile.space)}, which does not fit "
            f"the {describe_space(layout.space)} pixels of {page.path.name}. Use the profile that "
            "the image was made for."
        )
    cmm.transform_stages(profile, None)  # Finds a missing or damaged table while a remedy is near.
    if layout.inks:
        names = replace(layout, inks=cmm.ink_names(profile)).ink_names
        ours, theirs = ([name.casefold() for name in inks] for inks in (layout.ink_names, names))
        if ours != theirs and sorted(ours) == sorted(theirs):
            order = [ours.index(name) for name in theirs]
            decoding = (Matrix.of(np.eye(len(order))[order]),)
    return Source(profile, decoding)


def _decoding(layout: Layout, profile: Profile) -> tuple[Stage, ...] | None:
    """The stages from samples to the profile's device values, or `None` if it does not fit."""
    if layout.space == profile.space:
        return _LAB_DECODING if layout.space == "Lab" else ()
    if (layout.space, profile.space) == ("GRAY", "RGB"):
        return (Matrix.of(np.ones((3, 1))),)
    both_ink = layout.separated and cmm.counts_ink(profile.space)
    return () if both_ink and layout.channels == profile.channels else None


def _same_colours(one: Profile, other: Profile) -> bool:
    """Whether two profiles differ at most in their names, dates and the like."""

    def colours(profile: Profile) -> tuple[object, ...]:
        tags = {t: data for t, data in profile.tags.items() if any(n in t for n in _COLOUR_TAGS)}
        return profile.space, profile.pcs, tags

    return colours(one) == colours(other)


def _lab_decoding() -> tuple[Stage, ...]:
    zero, one = decode_lab([[0.0] * 3, [1.0] * 3], legacy=False)
    return (Matrix.of(one - zero, zero),)


_LAB_DECODING = _lab_decoding()
