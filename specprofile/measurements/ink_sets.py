"""A set of inks as a user spells it: CMYK, CMYKOG, or names with commas between them."""

from specprofile.errors import SpecprofileError
from specprofile.limits import MAX_CHANNELS
from specprofile.measurements.inks import letters_of
from specprofile.measurements.value import CMY, CMYK, GRAY, RGB, Inks

_USUAL = {"RGB": RGB, "GRAY": GRAY, "GREY": GRAY, "K": GRAY, "CMY": CMY, "CMYK": CMYK}
_LETTERS = "CMYKOGVRBcmyk"
_LONGEST_NAME = 31  # What a profile's colorant table holds.


def parse_inks(spelled: str | Inks) -> Inks:
    """The `Inks` for "RGB", "GRAY", letters such as "CMYKcm", or "Cyan,Black,Reflex Blue"."""
    if isinstance(spelled, Inks):
        return spelled
    text = spelled.strip()
    if text.upper() in _USUAL:
        return _USUAL[text.upper()]
    letters = text.upper() if text.islower() else text
    names = tuple(name.strip() for name in text.split(",")) if "," in text else tuple(letters)
    if len(names) < 2 or ("," not in text and not set(letters) <= set(_LETTERS)):
        raise SpecprofileError(
            f"Unknown inks {spelled!r}. Give RGB, GRAY, letters out of {_LETTERS} (small letters "
            "are light inks), or names with commas between them, as in Cyan,Black,Gold."
        )
    if len(names) > MAX_CHANNELS:
        raise SpecprofileError(f"{spelled!r} is {len(names)} inks; the limit is {MAX_CHANNELS}.")
    for name in names:
        if not (0 < len(name) <= _LONGEST_NAME and name.isascii() and name.isprintable()):
            raise SpecprofileError(
                f"{name!r} cannot name an ink. Use 1 to {_LONGEST_NAME} ASCII characters."
            )
    inks = Inks(f"{len(names)}CLR", names)
    if len(set(letters_of(inks))) < len(names):
        raise SpecprofileError(
            f"{spelled!r} has an ink twice. Light inks take small letters, as in CMYKcm."
        )
    if names == RGB.names:
        return RGB
    return next((usual for usual in (CMY, CMYK) if usual.names == letters_of(inks)), inks)
