"""`specprofile uninstall`."""

from typing import Annotated

import typer

from specprofile.cli.listing import printable


def uninstall(
    profile: Annotated[
        str, typer.Argument(help="An installed profile's file name or description.")
    ],
    system: Annotated[
        bool, typer.Option("--system", help="Remove one that is installed for every user.")
    ] = False,
) -> None:
    """Delete an installed profile from the colour folder."""
    from specprofile.install import uninstall_profile

    print(printable(f"Removed {uninstall_profile(profile, system=system)}"))
