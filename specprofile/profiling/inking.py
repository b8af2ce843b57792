"""The user's ink settings, checked and completed from the chart."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from lutgen import Inking, tabulate
from lutgen.gamut import Gamut
from specprofile.errors import SpecprofileError, warn
from specprofile.measurements import Inks
from specprofile.profiling.viewing import Viewing
from specprofile.types import Array

# Hue angles of process cyan, magenta and yellow, in CIELAB.
_PROCESS_HUES = np.radians([235, 355, 95])
# More than 16-bit rounding can add to a total.
_ROUNDING = 1e-4
# Absorbent paper shows in a weak black. These are the relative L* up to which it is taken as
# coated, uncoated and newsprint, and the most ink that presses put on each.
_USUAL_TOTALS = ((22, 340), (35, 280), (np.inf, 240))


@dataclass(frozen=True, kw_only=True)
class InkSettings:
    """As `build_profile` takes them: in percent, and None where the user left the default."""

    ink_limit: float | None = None
    black_limit: float | None = None
    black_start: float | None = None
    gcr: float | None = None
    channel_limits: Mapping[str, float] | None = None
    max_inks: int | None = None

    def __post_init__(self) -> None:
        ranges = [
            ("ink limit", self.ink_limit, 10, 800),
            ("black limit", self.black_limit, 0, 100),
            ("black start", self.black_start, 0, 100),
            ("GCR", self.gcr, 0, 100),
            *((f"limit of {n}", v, 0, 100) for n, v in (self.channel_limits or {}).items()),
        ]
        for name, value, low, high in ranges:
            if value is not None and not low <= value <= high:
                raise SpecprofileError(
                    f"The {name} is {value:g}, but must be a percentage from {low} to {high}."
                )
            if value is not None and 0 < value < 1:
                raise SpecprofileError(
                    f"The {name} is {value:g}, which looks like a fraction. "
                    f"Give it in percent: {100 * value:g}."
                )
        if self.max_inks is not None and self.max_inks < 4:
            raise SpecprofileError(
                f"A limit of {self.max_inks} inks per colour would put steps in gradients near "
                "grey, where black meets three colours. Give 4 or more; to save ink, raise the GCR."
            )


def plan_inking(viewing: Viewing, settings: InkSettings) -> tuple[Inking, float | None, str]:
    """The rules for lutgen, the total ink limit in percent, and where that limit came from."""
    inks = viewing.model.inks
    if inks.space == "RGB":
        if settings != InkSettings():
            warn("An RGB printer's driver chooses the inks, so the ink settings have no effect.")
        return Inking(most=(1.0,) * 3, total=3.0), None, "the driver sets it"

    black, extra = _roles(inks, viewing.lab(np.eye(len(inks))))
    most = _channel_limits(inks, settings.channel_limits or {})
    if black is not None and settings.black_limit is not None:
        most[black] = min(most[black], settings.black_limit / 100)
    if black is None and {settings.black_limit, settings.black_start, settings.gcr} != {None}:
        warn(
            "This printer has no black ink among its colours, so the black settings have no effect."
        )
    inking = Inking(
        most=tuple(most),
        total=len(inks),
        per_colour=settings.max_inks,
        black=black if len(inks) > 3 else None,
        extra=extra,
        black_start=_share(settings.black_start, Inking.black_start),
        gcr=_share(settings.gcr, Inking.gcr),
    )
    limit, origin = _total_limit(viewing, inking, settings.ink_limit)
    limit = min(limit, 100.0 * len(inks))
    binding = limit / 100 < sum(most)
    return replace(inking, total=limit / 100 - _ROUNDING * binding), limit, origin


def _share(percent: float | None, default: float) -> float:
    return default if percent is None else percent / 100


def _roles(inks: Inks, solids: Array) -> tuple[int | None, tuple[int, ...]]:
    """The black ink and the extra inks, from the names and the `solids`' colours."""
    chroma = np.hypot(solids[:, 1], solids[:, 2])
    black = 0 if len(inks) == 1 else inks.black
    darkest = int(np.argmin(solids[:, 0] + 2 * chroma))
    if black is None and solids[darkest, 0] < 50 and chroma[darkest] < 15:
        black = darkest
    coloured = [i for i in range(len(inks)) if i != black]
    if len(coloured) <= 3:
        return black, ()
    # The strongest ink in each process colour's direction, which is never its light version.
    hues = np.arctan2(solids[:, 2], solids[:, 1])
    fit = np.sqrt(chroma)[:, None] * np.exp(4 * np.cos(hues[:, None] - _PROCESS_HUES))
    process = max(itertools.permutations(coloured, 3), key=lambda three: fit[three, range(3)].sum())
    return black, tuple(i for i in coloured if i not in process)


def _channel_limits(inks: Inks, limits: Mapping[str, float]) -> list[float]:
    most = [1.0] * len(inks)
    for name, percent in limits.items():
        found = [i for i, ink in enumerate(inks.names) if ink == name] or [
            i for i, ink in enumerate(inks.names) if name.lower() in (ink.lower(), str(i + 1))
        ]
        if len(found) != 1:
            raise SpecprofileError(
                f"{name!r} does not name one of this printer's inks. "
                f"Choose from {', '.join(inks.names)}, or give its number."
            )
        most[found[0]] = percent / 100
    return most


def _total_limit(viewing: Viewing, inking: Inking, asked: float | None) -> tuple[float, str]:
    chart = viewing.model.measurements
    printed = 100 * float(cast(Array, chart.device).sum(axis=1).max())
    if asked is not None:
        if min(asked, 100 * sum(inking.most)) > max(printed, chart.ink_limit or 0) + 10:
            warn(
                f"{chart.source}: no patch has more than {printed:.0f} % of ink, so colours up to "
                f"the limit of {asked:g} % are estimated, and the paper may not take that much."
            )
        return asked, "as given"
    if chart.ink_limit is not None:
        return chart.ink_limit, "from the file"
    if len(inking.most) <= 3:
        return round(printed), "from the data: the chart's highest total"

    # Standard charts go to 400 %, which few presses can print and which darkens black very little.
    table = tabulate(viewing.lab_on_grid, len(inking.most), 7 if len(inking.most) == 4 else 4)

    def black_at(limit: float) -> float:
        return float(Gamut(table, replace(inking, total=limit / 100)).black[0])

    deepest = black_at(printed)
    usual = next(total for lightest, total in _USUAL_TOTALS if deepest <= lightest)
    for limit in range(240, int(printed), 20):
        if limit == usual:
            return limit, "from the data: the usual most for paper with this black"
        if black_at(limit) <= deepest + 1:
            return limit, "from the data: more ink darkens black by under 1 L*"
    return round(printed), "from the data: the chart's highest total"
