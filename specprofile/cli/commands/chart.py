"""`specprofile chart`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from specprofile.cli.listing import printable
from specprofile.cli.progress import show_progress

if TYPE_CHECKING:
    from specprofile.charts import Chart


def chart(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FOLDER", help="The folder for the files.")
    ],
    inks: Annotated[
        str | None,
        typer.Option(
            help="RGB for a printer behind an ordinary driver. Otherwise GRAY, letters such as "
            "CMYK or CMYKOG, or names with commas between them.",
            show_default="CMYK",
        ),
    ] = None,
    patches: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many patches.", show_default="880 for RGB and CMYK"),
    ] = None,
    ink_limit: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="The most ink in a patch.", show_default="300"),
    ] = None,
    instrument: Annotated[
        str,
        typer.Option(metavar="NAME", help="Sets the patch size: i1pro, i1pro3plus, colormunki."),
    ] = "i1pro",
    paper: Annotated[str, typer.Option(metavar="A4|Letter", help="The size of the pages.")] = "A4",
    title: Annotated[
        str, typer.Option(help="Printed on each page: the printer, paper and settings.")
    ] = "",
    preset: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A published set of patches: zuffi, qu, zeng, taplin."),
    ] = None,
    improve: Annotated[
        Path | None,
        typer.Option(metavar="MODEL", help="A second pass: the patches that help this model most."),
    ] = None,
    update: Annotated[
        Path | None,
        typer.Option(metavar="MODEL", help="A small chart for `specprofile update` of this model."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Another seed gives other patches.")] = 0,
) -> None:
    """Make a chart to print and measure: TIFF pages, a PDF, a .ti2 and a CGATS patch list."""
    from specprofile.charts import make_chart
    from specprofile.models import load_model

    with show_progress() as progress:
        made = make_chart(
            output,
            inks=inks,
            patches=patches,
            ink_limit=ink_limit,
            preset=preset,
            improve=load_model(improve) if improve else None,
            update=load_model(update) if update else None,
            instrument=instrument,
            paper=paper,
            title=title,
            seed=seed,
            progress=progress,
        )
    for line in _describe(made):
        print(printable(line))


def _describe(made: "Chart") -> list[str]:
    inks, device = made.patches.inks, made.patches.device
    assert inks is not None and device is not None
    name = ", ".join(inks.names) if inks.space.endswith("CLR") else inks.space
    total = "" if inks.additive else f", up to {device.sum(axis=1).max() * 100:.0f} % ink"
    first, *more = made.pages
    pages = f"{first} to {more[-1].name}" if more else first
    return [
        f"Wrote {len(device)} patches ({name}{total}) on {len(made.pages)} page{'s' * bool(more)}.",
        f"Print {pages}, or {made.pdf}, at 100 % with colour management off.",
        f"Measure with {made.ti2} (ArgyllCMS chartread), or load {made.cgats} in i1Profiler.",
    ]
