"""The options that `convert` and `proof` share."""

from typing import Annotated, Literal

import typer

Intent = Annotated[
    Literal["perceptual", "relative", "saturation", "absolute"],
    typer.Option(help="The rendering intent."),
]
Bpc = Annotated[bool, typer.Option("--bpc/--no-bpc", help="Black point compensation.")]
Destination = Annotated[
    str,
    typer.Option(
        "--profile",
        "-p",
        metavar="PROFILE",
        help="The destination: a file, an installed name or sRGB. To convert, a link too.",
    ),
]
SourceProfile = Annotated[
    str | None,
    typer.Option(
        metavar="PROFILE", help="The profile of images that embed none.", show_default="sRGB"
    ),
]
