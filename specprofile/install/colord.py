"""Telling the colord daemon about a profile.

`colormgr import-profile` only copies a file and waits for the desktop to notice it, so it fails on
a print server. This speaks to the daemon itself, over D-Bus.
"""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from specprofile.errors import warn

_NAME, _PATH = "org.freedesktop.ColorManager", "/org/freedesktop/ColorManager"
_TIMEOUT = 10
_DESKTOP_SECONDS = 0.5


def register(path: Path) -> bool:
    """Make sure that colord knows an installed profile. False if it does not run, or refuses."""
    with _daemon(f"add {path.name}") as call:
        if call is None:
            return False
        # A desktop, or the daemon's own watch on the system's folders, may get there first.
        time.sleep(_DESKTOP_SECONDS)
        data = path.read_bytes()
        checksum = (
            data[84:100] if any(data[84:100]) else hashlib.md5(data, usedforsecurity=False).digest()
        )
        name = f"icc-{checksum.hex()}"
        if not (
            call("FindProfileByFilename", "s", str(path)) or call("FindProfileById", "s", name)
        ):
            # The daemon may not look into home folders, so it is handed the open file.
            with path.open("rb") as file:
                call(
                    "CreateProfileWithFd", "ssha{ss}", name, "normal", file, {"Filename": str(path)}
                )
        return True
    return False


def forget(path: Path) -> None:
    """Take a profile that is deleted or replaced off colord's list."""
    with _daemon(f"forget {path.name}") as call:
        if call and (found := call("FindProfileByFilename", "s", str(path))):
            call("DeleteProfile", "o", *found)


@contextmanager
def _daemon(aim: str) -> Iterator[Callable[..., Any] | None]:
    """Yield `call(method, signature, *arguments)`, or `None` where there is no colord.

    A call gives `None` for what is not found. Other faults end the block with a warning, because
    the file in its folder already serves most programs.
    """
    try:
        from jeepney import DBusAddress, DBusErrorResponse, new_method_call
        from jeepney.io.blocking import open_dbus_connection
        from jeepney.wrappers import unwrap_msg

        connection = open_dbus_connection("SYSTEM", enable_fds=True)
    except (ImportError, OSError, RuntimeError, ValueError):
        connection = None
    if connection is None:
        yield None
        return

    def call(method: str, signature: str, *arguments: object) -> Any:
        message = new_method_call(DBusAddress(_PATH, _NAME, _NAME), method, signature, arguments)
        try:
            return unwrap_msg(connection.send_and_get_reply(message, timeout=_TIMEOUT))
        except DBusErrorResponse as error:
            if error.name == f"{_NAME}.NotFound":
                return None
            raise

    with connection:
        try:
            yield call
        except DBusErrorResponse as error:
            if error.name != "org.freedesktop.DBus.Error.ServiceUnknown":
                warn(f"colord did not {aim}: {' '.join(map(str, error.data)) or error.name}")
        except OSError as error:
            warn(f"colord did not {aim}: {str(error) or 'it gave no answer'}")
