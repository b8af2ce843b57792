"""`specprofile compare`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from specprofile.cli.listing import printable
from specprofile.cli.progress import show_progress
from specprofile.cli.reading import Reader, with_reading

if TYPE_CHECKING:
    from specprofile.models.comparison import Score

_TITLES = {"de76": "dE76", "de94": "dE94", "de00": "dE00"}


@with_reading
def compare(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="A measured chart.")],
    test: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Other patches to score on, in place of cross-validation."
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="Only this model, perhaps with options: ynsn:areas=cqf,n=2. May be repeated.",
        ),
    ] = None,
    folds: Annotated[int, typer.Option(min=2, max=100, help="Folds of cross-validation.")] = 5,
    illuminant: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="The light for colour differences.")
    ] = "D50",
    observer: Annotated[int, typer.Option(metavar="2|10", help="The standard observer.")] = 2,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    *,
    read: Reader,
) -> None:
    """Show each printer model's error on patches that it has not seen."""
    from specprofile.measurements import read_illuminant
    from specprofile.models import MODELS
    from specprofile.models.comparison import compare_models

    lamp, chart = read_illuminant(illuminant), read(*inputs)
    unseen = None if test is None else read(test, chart=None)
    with show_progress() as progress:
        scores = compare_models(
            chart,
            model or MODELS,
            test=unseen,
            folds=folds,
            illuminant=lamp,
            observer=observer,
            progress=progress,
        )
    rows = [_row(score) for score in scores]
    patches = len(chart if unseen is None else unseen)
    simulated = chart.simulated or (unseen is not None and unseen.simulated)
    if as_json:
        method = {"test": test and str(test), "folds": None if test else folds, "patches": patches}
        light = {"illuminant": lamp.name, "observer": observer, "simulated": simulated}
        print(json.dumps(method | light | {"models": rows}, indent=2))
    else:
        how = f"of {test}" if test else f"by {folds}-fold cross-validation"
        kind = "simulated patches" if simulated else "patches"
        print(printable(f"Error on {patches:,} {kind} {how}; {lamp.name}, {observer}° observer"))
        _print_table(rows)
    if all(score.reason for score in scores):
        raise typer.Exit(1)


def _row(score: "Score") -> dict[str, Any]:
    from specprofile.models.comparison import summary_of

    if score.reason:
        return {"model": score.model, "reason": score.reason}
    errors = {"rms": None} | {name: summary_of(each) for name, each in score.errors.items()}
    return {
        "model": score.model,
        **errors,
        "parameters": score.parameters,
        "seconds": score.seconds,
    }


def _print_table(rows: list[dict[str, Any]]) -> None:
    width = max(len(row["model"]) for row in [*rows, {"model": "model"}])
    print("\n" + " " * width + "".join(f"{title:>21}" for title in _TITLES.values()))
    heads = f"{'mean':>9}{'95 %':>6}{'max':>6}" * 3
    print(f"{'model':{width}}{heads}{'RMS %':>8}{'parameters':>12}{'seconds':>9}")
    for row in rows:
        if "reason" in row:
            print(printable(f"{row['model']:{width}}   {row['reason']}"))
            continue
        cells = "".join("{mean:9.2f}{p95:6.2f}{max:6.2f}".format(**row[name]) for name in _TITLES)
        rms = f"{100 * row['rms']['mean']:.2f}" if row["rms"] else "-"
        print(f"{row['model']:{width}}{cells}{rms:>8}{row['parameters']:12,}{row['seconds']:9.1f}")
