"""`specprofile update`."""

from pathlib import Path
from typing import Annotated

import typer

from specprofile.cli.listing import print_rows
from specprofile.cli.progress import show_progress
from specprofile.cli.reading import Reader, with_reading
from specprofile.cli.summary import file_row, model_rows, spread


@with_reading
def update(
    model: Annotated[Path, typer.Argument(help="The saved model of the printer as it was.")],
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="NEW...", help="About 50 patches measured on the new paper or after drift."
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="NEW.npz", help="The model file to write.")
    ],
    *,
    read: Reader,
) -> None:
    """Carry a saved model over to a new paper or a drifted printer, with a few new patches."""
    from specprofile.colorimetry import delta_e_2000
    from specprofile.files import check_output
    from specprofile.models import load_model, update_model

    check_output(output, [model, *inputs])
    earlier, readings = load_model(model), read(*inputs)
    with show_progress() as progress:
        printer = update_model(earlier, readings, progress=progress)
        printer.save(output)
    sound = printer.measurements.take(~printer.suspects)
    assert sound.lab is not None and sound.device is not None
    before = spread(delta_e_2000(sound.lab, earlier.lab(sound.device)))
    print_rows(file_row(output, printer), *model_rows(printer), ("Error of the old model", before))
