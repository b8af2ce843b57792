"""The options that `convert` and `proof` share."""

from typing import Annotated, Literal

import typer

Intent = Annotated[
    Literal["perceptual", "relative", "saturation", "absolute"],
    typer.Option(help="The rendering intent."),
]
Bpc = Annotated[bool, typer.Option("--bpc/--no-bpc", help="Black point compensation.")]
SourceProfile = Annotated[
    str | None,
    typer.Option(
        metavar="PROFILE", help="The profile of images that embed none.", show_default="sRGB"
    ),
]
