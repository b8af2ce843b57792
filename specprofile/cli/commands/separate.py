"""`specprofile separate`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from specprofile.cli.listing import print_rows, printable
from specprofile.cli.progress import show_progress
from specprofile.cli.reading import Reader, saved_model, with_reading
from specprofile.errors import SpecprofileError
from specprofile.files import check_output, write_bytes
from specprofile.limits import MAX_BANDS

if TYPE_CHECKING:
    from specprofile.measurements import Measurements
    from specprofile.separation import Separation

_ERRORS = {
    "de94": "dE94",
    "de00": "dE00",
    "rms": "Spectral RMS",
    "metameric_index": "Metameric index",
}
_MOST_NAMED = 10


def _for_images(*names: str, **settings: Any) -> Any:
    return typer.Option(*names, show_default=False, rich_help_panel="Spectral images", **settings)


@with_reading
def separate(
    model: Annotated[
        Path,
        typer.Argument(metavar="MODEL", help="A saved model, or a chart measured with spectra."),
    ],
    targets: Annotated[
        Path,
        typer.Argument(
            metavar="TARGETS",
            help="Spectra in CGATS or CSV, the word colorchecker, or a TIFF, ENVI or .npy image.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", help="CGATS for spectra, or TIFF for an image.")
    ],
    objective: Annotated[
        Literal["match", "rms", "matrix-r"],
        typer.Option(
            help="match: the nearest colour, then the nearest spectrum. rms: the nearest spectrum. "
            "matrix-r: the same, with bands weighted as the eye needs them."
        ),
    ] = "match",
    ink_limit: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="Most ink in total; by default the chart's."),
    ] = None,
    black_limit: Annotated[
        float | None, typer.Option(metavar="PERCENT", help="Most black ink; 100 by default.")
    ] = None,
    illuminant: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="The light under which colours should match.")
    ] = "D50",
    reflectance_scale: Annotated[
        float | None,
        typer.Option(metavar="VALUE", help="A perfect white in the targets: 1, 100, 10000..."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
    wavelengths: Annotated[
        str | None,
        _for_images(metavar="NM", help="The bands, as first:last:step or a list with commas."),
    ] = None,
    depth: Annotated[
        int | None, _for_images(metavar="8|16", help="Bits for each ink; 16 by default.")
    ] = None,
    compress: Annotated[bool, _for_images("--compress", help="Compress with Deflate.")] = False,
    gamut_mask: Annotated[
        Path | None,
        _for_images(metavar="OUT.tif", help="Also mark the pixels that are out of gamut."),
    ] = None,
    *,
    read: Reader,
) -> None:
    """Find the inks that reproduce spectra or a spectral image."""
    from specprofile import separation
    from specprofile.measurements import read_illuminant
    from specprofile.models import fit
    from specprofile.separation.cubes import image_files
    from specprofile.separation.targets import format_separation

    image = image_files(targets)
    for path in filter(None, (output, gamut_mask)):
        check_output(path, [model, targets, illuminant, *image])
    lamp, bands, spectra = read_illuminant(illuminant), _parse_wavelengths(wavelengths), None
    if not image:
        built_in = (
            str(targets).lower() in ("colorchecker", "colourchecker") and not targets.is_file()
        )
        spectra = (
            separation.colour_checker()
            if built_in
            else read(targets, reflectance_scale=reflectance_scale)
        )
        if (
            wavelengths
            or depth
            or compress
            or gamut_mask
            or output.suffix.lower() in (".tif", ".tiff")
        ):
            raise SpecprofileError(
                f"{targets}: a list of spectra is separated to CGATS text. Leave out the options "
                "for images, and name an output such as inks.txt."
            )

    with show_progress() as progress:
        printer = saved_model([model]) or fit(read(model, plain=True), progress=progress)
        options: dict[str, Any] = {"objective": objective, "illuminant": lamp, "progress": progress}
        options |= {"ink_limit": ink_limit, "black_limit": black_limit}
        if spectra is None:
            options |= {"wavelengths": bands, "reflectance_scale": reflectance_scale}
            options |= {"depth": 16 if depth is None else depth, "compress": compress}
            result = separation.separate_image(
                printer, targets, output, gamut_mask=gamut_mask, **options
            )
        else:
            result = separation.separate(printer, spectra, **options)
            write_bytes(
                output, format_separation(printer, spectra, result, objective, lamp).encode()
            )

    facts = {"objective": objective, "illuminant": lamp.name, "inks": printer.inks.names}
    summary = facts | {"simulated": printer.measurements.simulated} | _summary(result)
    if as_json:
        print(json.dumps(summary, indent=2))
    else:
        _print_summary(summary, output, _named(spectra, result))


def _parse_wavelengths(text: str | None) -> list[float] | None:
    if text is None:
        return None
    try:
        if ":" not in text:
            return [float(word) for word in text.replace(",", " ").split()]
        first, last, step = map(float, text.split(":"))
        count = round((last - first) / step)
        if 0 < count < MAX_BANDS and abs(first + count * step - last) < abs(step) / 4:
            return [first + (last - first) * i / count for i in range(count + 1)]
    except (ValueError, ArithmeticError):
        pass
    raise SpecprofileError(f"--wavelengths {text}: write them as 400:700:10, or as 400,410,420...")


def _summary(result: "Separation") -> dict[str, Any]:
    from specprofile.models.comparison import summary_of

    counts = {"spectra": len(result.de94), "out_of_gamut": int(result.out_of_gamut.sum())}
    errors = {name: summary_of(getattr(result, name)) for name in _ERRORS}
    return {"ink_limit": result.ink_limit} | counts | errors


def _named(spectra: "Measurements | None", result: "Separation") -> list[str] | None:
    """The spectra that are out of gamut, worst first."""
    if spectra is None:
        return None
    rows = [row for row in (-result.de94).argsort() if result.out_of_gamut[row]]
    return [(spectra.names and spectra.names[row]) or spectra.ids[row] for row in rows]


def _print_summary(summary: dict[str, Any], output: Path, named: list[str] | None) -> None:
    count, outside, limit = summary["spectra"], summary["out_of_gamut"], summary["ink_limit"]
    gamut = (
        f"{100 * outside / count:.1f} % of the pixels" if named is None else f"{outside} of {count}"
    )
    if named:
        gamut += ": " + ", ".join(named[:_MOST_NAMED]) + ", ..." * (len(named) > _MOST_NAMED)
    print_rows(
        ("Separation", f"{output} ({', '.join(summary['inks'])})"),
        ("Objective", f"{summary['objective']}, under {summary['illuminant']}"),
        ("Ink limit", "none (the driver sets it)" if limit is None else f"{limit:g} %"),
        ("Out of gamut", gamut),
    )
    what = f"{count:,} " + ("random pixels" if named is None else "spectra")
    print(
        printable(f"\nPredicted error of {what}" + " on a simulated printer" * summary["simulated"])
    )
    print(f"  {'':15}{'mean':>9}{'95 %':>9}{'max':>9}")
    for name, title in _ERRORS.items():
        digits = 4 if name == "rms" else 2
        print(f"  {title:15}" + "".join(f"{value:9.{digits}f}" for value in summary[name].values()))
