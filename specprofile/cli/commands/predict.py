"""`specprofile predict`."""

from pathlib import Path
from typing import Annotated

import typer

from specprofile.cli.listing import printable
from specprofile.cli.reading import Reader, with_reading
from specprofile.errors import SpecprofileError


@with_reading
def predict(
    model: Annotated[Path, typer.Argument(help="A model that fit or update has saved.")],
    device_file: Annotated[
        Path, typer.Argument(help="Device values: a chart, a table or a measurement file.")
    ],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="OUT.txt", help="The predictions: CGATS.17, or else .ti3."
        ),
    ],
    uncertainty: Annotated[
        bool, typer.Option("--uncertainty", help="Add the column EXPECTED_DE2000 (not in .ti3).")
    ] = False,
    *,
    read: Reader,
) -> None:
    """Predict the colour and spectrum that each of a file's device values would print."""
    from dataclasses import replace

    from specprofile.files import check_output, write_bytes
    from specprofile.measurements import format_cgats, format_ti3
    from specprofile.models import load_model
    from specprofile.models.sampling import in_order_of

    check_output(output, [model, device_file])
    for_argyll = output.suffix.lower() == ".ti3"
    if uncertainty and for_argyll:
        raise SpecprofileError(f"{output}: a .ti3 has no column for --uncertainty. Write a .txt.")
    printer, patches = load_model(model), read(device_file)
    ink = in_order_of(printer.inks, patches, str(model)).device
    assert ink is not None
    spectra = None if printer.wavelengths is None else printer.reflectance(ink)
    predicted = replace(
        patches,
        xyz=printer.xyz(ink) if spectra is None else spectra @ printer.weights(),
        wavelengths=printer.wavelengths,
        spectra=spectra,
        condition=printer.measurements.condition,
        simulated=True,
        keywords={"DESCRIPTOR": f"Predicted by the {printer.name} model, not measured"},
    )
    extra = {"EXPECTED_DE2000": printer.uncertainty(ink).round(3)} if uncertainty else None
    text = format_ti3(predicted) if for_argyll else format_cgats(predicted, extra_columns=extra)
    write_bytes(output, text.encode("ascii"), [model, device_file])
    print(printable(f"Wrote {output}: predictions for {len(patches)} patches"))
