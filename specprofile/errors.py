"""The one error and the one warning that specprofile raises about its input."""

import warnings


class SpecprofileError(Exception):
    """A fault that the user can mend. The message names the file, place, cause and remedy."""


class SpecprofileWarning(UserWarning):
    """Something that the user should know, although the work goes on."""


def warn(message: str) -> None:
    """Issue a `SpecprofileWarning`; the command line prints it on standard error."""
    warnings.warn(message, SpecprofileWarning, stacklevel=3)
