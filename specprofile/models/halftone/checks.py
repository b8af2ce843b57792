"""Checks on a model's options, and on its state as read from a file."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from specprofile.errors import SpecprofileError
from specprofile.limits import MAX_CHANNELS
from specprofile.types import Array


def read_options(model: str, given: Mapping[str, Any], **allowed: Any) -> dict[str, Any]:
    """Every option's value, from `given` or by default.

    An option allows a list of words, the first being its default, or a number in a tuple
    `(default, type, least, most)`. Numbers may come as text, as from a command line.
    """
    for name in given.keys() - allowed.keys():
        known = f"Its options are {', '.join(allowed)}" if allowed else "It takes none"
        raise SpecprofileError(f"The {model} model has no option {name!r}. {known}.")
    values = {name: rule[0] for name, rule in allowed.items()}
    for name, value in given.items():
        read = _word if isinstance(allowed[name], list) else _number
        if value is not None:
            values[name] = read(f"The {model} model's {name}", value, allowed[name])
    return values


def _word(option: str, value: Any, words: Collection[str]) -> str:
    if str(value).lower() not in words:
        raise SpecprofileError(f"{option} cannot be {value!r}. Choose from {', '.join(words)}.")
    return str(value).lower()


def _number(option: str, value: Any, rule: tuple[Any, type, float, float]) -> float:
    _, kind, least, most = rule
    try:
        if least <= float(value) <= most and kind(float(value)) == float(value):
            return kind(float(value))
    except (TypeError, ValueError):
        pass
    noun = "a whole number" if kind is int else "a number"
    raise SpecprofileError(f"{option} cannot be {value!r}. Give {noun} from {least:g} to {most:g}.")


def stored(
    arrays: Mapping[str, Array],
    name: str,
    shape: tuple[int | None, ...],
    least: float = -np.inf,
    most: float = np.inf,
) -> Array:
    """The array `name`, if it has `shape` (None for any length) and lies within the limits."""
    values = np.asarray(arrays[name], float)
    fits = values.ndim == len(shape) and all(
        wanted in (None, length) for wanted, length in zip(shape, values.shape, strict=True)
    )
    if not fits or not values.size or not ((values >= least) & (values <= most)).all():
        raise ValueError(f"{name} has the wrong shape or range")
    return values


def stored_curves(arrays: Mapping[str, Array]) -> Array:
    """The dot-gain curves `(inks, size)`."""
    curves = stored(arrays, "curves", (None, None), 0, 1)
    if len(curves) > MAX_CHANNELS or not 4 <= curves.shape[1] <= 64:
        raise ValueError("curves has the wrong shape")
    return curves


def stored_levels(arrays: Mapping[str, Array], shape: tuple[int | None, ...]) -> Array:
    """A lattice's levels, which rise along their last axis."""
    levels = stored(arrays, "levels", shape, 0, 1)
    if not 2 <= levels.shape[-1] <= 256 or (np.diff(levels) <= 0).any():
        raise ValueError("levels must rise")
    return levels
