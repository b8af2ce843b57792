"""The files that tell measuring software which patch is where."""

from dataclasses import replace
from itertools import combinations

from specprofile.charts.layout import PER_MM, Sheets
from specprofile.errors import warn
from specprofile.measurements import Inks, Measurements, format_cgats
from specprofile.measurements.inks import ARGYLL_LETTERS, letters_of
from specprofile.measurements.writing import argyll_device, format_table, ink_keywords
from specprofile.types import Array

# ArgyllCMS 2 has no violet.
_ARGYLL = [letter for letter in ARGYLL_LETTERS.values() if letter != "V"]


def format_ti2(sheets: Sheets, chart: Measurements) -> str:
    """The .ti2 from which ArgyllCMS's chartread reads `sheets`, whose patches are `chart`."""
    space, device = _argyll_columns(sheets.inks, sheets.device)
    width, height = sheets.size
    keywords = [
        ("ORIGINATOR", "specprofile"),
        ("DESCRIPTOR", chart.keywords["DESCRIPTOR"]),
        ("TARGET_INSTRUMENT", sheets.instrument.argyll_name),
        ("COLOR_REP", space),
        *([("TOTAL_INK_LIMIT", f"{chart.ink_limit:g}")] if chart.ink_limit else []),
        *ink_keywords(sheets.inks),
        ("PAPER_SIZE", f"{width / PER_MM}x{height / PER_MM}"),
        ("RANDOM_START", 1),  # Says that the chart is shuffled, so strips may be read either way.
        ("STEPS_IN_PASS", sheets.cells.shape[1]),
        ("PASSES_IN_STRIPS2", ",".join(str(len(page)) for page in sheets.pages)),
        ("STRIP_INDEX_PATTERN", "A-Z, A-Z"),
        ("PATCH_INDEX_PATTERN", "0-9,@-9,@-9;1-999"),
        ("INDEX_ORDER", "STRIP_THEN_PATCH"),
    ]
    places = sheets.places
    xyz = (sheets.xyz.reshape(-1, 3) * 100).round(2)
    # chartread scans the cells with ID 0, and leaves them out of its readings.
    ids = chart.ids + ("0",) * (len(places) - len(chart))
    expected = {f"XYZ_{axis}": xyz[:, i] for i, axis in enumerate("XYZ")}
    columns = {"SAMPLE_ID": ids, "SAMPLE_LOC": places, **device, **expected}
    return format_table("CTI2", keywords, columns)


def _argyll_columns(inks: Inks, device: Array) -> tuple[str, dict[str, Array]]:
    if not inks.space.endswith("CLR"):
        return argyll_device(inks, device)
    letters = argyll_letters(inks)
    if letters != letters_of(inks):
        warn(
            f"ArgyllCMS has no name for this set of inks, so chartread will call them "
            f"{''.join(letters)}. Give `build` or `fit` the .ti2 with --chart to get the names back."
        )
    space = "".join(letters)
    return space, {f"{space}_{letter}": device[:, i] * 100 for i, letter in enumerate(letters)}


def argyll_letters(inks: Inks) -> tuple[str, ...]:
    """The set of ArgyllCMS's inks that is most like `inks`, channel by channel.

    ArgyllCMS knows a fixed list of inks, and would sort the channels into that list's order.
    """
    ours = ["B" if letter == "V" else letter for letter in letters_of(inks)]
    # These would be taken for another kind of printer.
    taken = (tuple("RGB"), tuple("CMY"), tuple("CMYK"))
    options = (s for s in combinations(_ARGYLL, len(inks)) if s not in taken)
    return max(options, key=lambda letters: sum(map(str.__eq__, letters, ours)))


def format_patch_list(chart: Measurements) -> str:
    """CGATS.17 with the columns of i1Profiler's own patch sets, where the name is the place."""
    return format_cgats(replace(chart, names=chart.places, places=()))
