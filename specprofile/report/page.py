"""Gathers the sections and writes the page."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from specprofile import __version__, cmm, icc
from specprofile.colorimetry import Illuminant
from specprofile.errors import SpecprofileError
from specprofile.files import check_output, write_bytes
from specprofile.measurements import Measurements
from specprofile.models import PrinterModel
from specprofile.report import sections
from specprofile.report.behaviour import css_colour, grey_axis, ink_tones
from specprofile.report.evidence import gather_evidence
from specprofile.report.verdict import judge
from specprofile.types import PathLike, Progress, no_progress
from specprofile.verification.control import is_for_d50
from specprofile.verification.description import describe_profile
from specprofile.verification.tables import table_figures


def write_report(
    profile: PathLike | icc.Profile,
    output: PathLike,
    *,
    model: PrinterModel | None = None,
    measurements: Measurements | None = None,
    against: PathLike | icc.Profile | None = None,
    illuminant: str | Illuminant | None = None,
    progress: Progress = no_progress,
) -> str:
    """Write one self-contained HTML page about a profile, and return its verdict.

    Accuracy comes from `measurements` of a control print, else from the `model` that the profile
    was built from, else from the readings inside the profile. The gamut is drawn `against`
    another profile, by default sRGB. `illuminant` names the profile's light, if that is not D50.
    """
    own, other = icc.read_profile(profile), icc.read_profile(against or cmm.srgb())
    check_output(output, [own.source, other.source])
    _check_suitable(own)
    printer = own.device_class == "prtr"
    prints = any(tag in own.tags for tag in ("B2A0", "rTRC", "kTRC"))

    progress("Checking the profile", 0)
    findings = icc.check_conformance(own)
    gamut = sections.gamut(own, other) if own.channels >= 3 else None
    evidence, model = gather_evidence(own, model, measurements, illuminant, progress)
    tables = table_figures(own) if printer and prints else None
    grey = grey_axis(own) if prints else None
    verdict = judge(own, findings, evidence, tables, grey)

    progress("Drawing the report", 0.6)
    # A model's errors are for D50, so its readings do not belong on another light's curves.
    same_light = evidence is not None and (is_for_d50(own) or not evidence.held_out)
    tones = ink_tones(own, evidence.comparison if evidence and same_light else None)
    facts = describe_profile(own)
    page = _render(
        title=facts["description"] or Path(own.source).name,
        file=Path(own.source).name,
        facts=facts,
        printer=printer,
        inked=cmm.counts_ink(own.space),
        for_d50=is_for_d50(own),
        verdict=verdict,
        tables=tables,
        chart=evidence and evidence.comparison.chart,
        accuracy=evidence and sections.accuracy(evidence),
        dot_gain=sections.dot_gain(tones) if printer else None,
        spectra=evidence and sections.spectra(evidence, model),
        gamut=gamut,
        greys=grey and sections.greys(own, grey, tones),
        gradients=sections.gradients(own) if prints else None,
    )
    write_bytes(output, page.encode("utf-8", "replace"))
    return f"{verdict.headline}. {verdict.summary}"


def _check_suitable(profile: icc.Profile) -> None:
    device = profile.space in ("GRAY", "RGB") or cmm.counts_ink(profile.space)
    if profile.device_class in ("link", "nmcl", "abst") or not device:
        raise SpecprofileError(
            f"{profile.source}: this profile describes no printer or RGB space, so there is "
            "nothing to draw. `specprofile inspect` shows what it holds."
        )


def _unbroken(text: str) -> str:
    """`text` in which "95 %" and "K 40" do not break across lines."""
    return re.sub(r"(?<=\d) (?=%|dE)|(?<=\b\w) (?=\d)", "\xa0", text)


def _render(**values: Any) -> str:
    folder = files("specprofile.report")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "fixed": lambda number, places=2: f"{round(number, places) + 0.0:,.{places}f}",
        "css_colour": css_colour,
        "unbroken": _unbroken,
        "file_name": lambda source: Path(source).name,
    }
    template = environment.from_string((folder / "page.html").read_text("utf-8"))
    style = (folder / "page.css").read_text("utf-8")
    return template.render(style=style, version=__version__, **values)
