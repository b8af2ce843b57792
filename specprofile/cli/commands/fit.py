"""`specprofile fit`."""

from pathlib import Path
from typing import Annotated

import typer

from specprofile.cli.listing import print_rows
from specprofile.cli.progress import show_progress
from specprofile.cli.reading import Reader, saved_model, with_reading
from specprofile.cli.summary import file_row, model_rows


@with_reading
def fit(
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="INPUT...",
            help="A measured chart, in one file or several, or a saved model to fit again.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="MODEL.npz", help="The model file to write.")
    ],
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto, neugebauer, ynsn, interaction, spreading, coverage-map or cellular. "
            "Options follow a colon, as in ynsn:areas=cqf,n=2.",
        ),
    ] = "auto",
    *,
    read: Reader,
) -> None:
    """Fit a printer model to a measured chart, and save it for build, predict and separate."""
    from specprofile import models
    from specprofile.files import check_output

    check_output(output, inputs)
    saved = saved_model(inputs)
    chart = saved.measurements if saved else read(*inputs)
    with show_progress() as progress:
        printer = models.fit(chart, model, progress=progress)
        printer.save(output)
    print_rows(file_row(output, printer), *model_rows(printer))
