"""Checked access to the arrays of a model file."""

from collections.abc import Mapping

from specprofile.types import Array


def stored(arrays: Mapping[str, Array], name: str, *shape: int | None) -> Array:
    """The numbers called `name`, which must have `shape`. None stands for any length but 0."""
    value = arrays[name]
    fits = value.ndim == len(shape) and all(
        wanted in (None, length) for wanted, length in zip(shape, value.shape, strict=True)
    )
    if not fits or not value.size or value.dtype.kind != "f":
        raise ValueError(f"{name} has the wrong shape")
    return value.astype(float)


def nested(prefix: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    """`arrays` with their names under `prefix`."""
    return {f"{prefix}.{name}": value for name, value in arrays.items()}


def under(prefix: str, arrays: Mapping[str, Array]) -> dict[str, Array]:
    """The inverse of `nested`."""
    start = f"{prefix}."
    return {k.removeprefix(start): v for k, v in arrays.items() if k.startswith(start)}
