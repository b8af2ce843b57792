"""`separate`: the inks for a list of spectra."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from lutgen.arrays import cores, in_batches
from specprofile.colorimetry import Illuminant, find_illuminant
from specprofile.errors import SpecprofileError
from specprofile.measurements import Measurements
from specprofile.models import PrinterModel
from specprofile.separation.bands import LEAST_REFLECTANCE, MOST_REFLECTANCE, checked_wavelengths
from specprofile.separation.differences import reproduction_errors
from specprofile.separation.limits import limits_for
from specprofile.separation.separator import Separator
from specprofile.types import Array, Progress, no_progress

_BATCH = 6000


@dataclass(frozen=True, eq=False)
class Separation:
    """The inks for some spectra, and how well the model says that they will print.

    `device` `(..., inks)` is ink from 0 to 1, and `reflectance` its spectrum at the model's
    wavelengths. The errors and `out_of_gamut` are `(...)`. `ink_limit` is in percent.
    """

    device: Array
    reflectance: Array
    de94: Array
    de00: Array
    rms: Array
    metameric_index: Array
    out_of_gamut: Array
    ink_limit: float | None


def separate(
    model: PrinterModel,
    targets: Measurements | ArrayLike,
    *,
    wavelengths: ArrayLike | None = None,
    objective: str = "match",
    ink_limit: float | None = None,
    black_limit: float | None = None,
    illuminant: str | Illuminant = "D50",
    progress: Progress = no_progress,
) -> Separation:
    """The inks that reproduce `targets` best, within limits given in percent.

    `targets` is measurements with spectra, or reflectance `(..., bands)` from 0 to 1 at
    `wavelengths`, by default the model's. "match" finds the nearest colour under `illuminant` and,
    among equals, the nearest spectrum from 400 to 700 nm; "rms" the nearest spectrum; and
    "matrix-r" the nearest with bands weighted by the diagonal of Matrix R.
    """
    limits, lamp = limits_for(model, ink_limit, black_limit), find_illuminant(illuminant)
    spectra, nm = _spectra_of(model, targets, wavelengths)
    progress("Preparing the model", 0)
    separator = Separator(model, nm, objective, lamp, limits)
    wanted = spectra.reshape(-1, len(nm)) @ separator.bands.from_target
    parts: dict[int, dict[str, Array]] = {}

    def work(batch: slice) -> None:
        goals = separator.goals(wanted[batch])
        device = separator.best_inks(goals)
        parts[batch.start] = assess(separator, wanted[batch], device)
        progress("Separating", sum(len(p["de94"]) for p in list(parts.values())) / len(wanted))

    progress("Separating", 0)
    with threadpool_limits(1):
        in_batches(work, len(wanted), _BATCH, cores())
    fields = {
        name: np.concatenate([parts[start][name] for start in sorted(parts)]).reshape(
            spectra.shape[:-1] + first.shape[1:]
        )
        for name, first in parts[0].items()
    }
    return Separation(**fields, ink_limit=limits.percent)


def assess(separator: Separator, wanted: Array, device: Array) -> dict[str, Array]:
    """The arrays of a `Separation`, for the targets `wanted` on the common bands."""
    reflectance, bands = separator.model.reflectance(device), separator.bands
    prints = reflectance @ bands.from_printer
    errors = reproduction_errors(wanted, prints, bands.wavelengths, separator.lamp)
    outside = separator.out_of_gamut(separator.goals(wanted), device, errors["de94"])
    return {"device": device, "reflectance": reflectance, **errors, "out_of_gamut": outside}


def _spectra_of(
    model: PrinterModel, targets: Measurements | ArrayLike, wavelengths: ArrayLike | None
) -> tuple[Array, Array]:
    source = "targets"
    if isinstance(targets, Measurements):
        if targets.spectra is None:
            raise SpecprofileError(
                f"{targets.source}: holds no spectra. Export them, or print plain colours through "
                "an ICC profile with `specprofile convert`."
            )
        if wavelengths is not None:
            raise SpecprofileError(f"{targets.source}: has its own wavelengths. Give no others.")
        source, wavelengths, targets = targets.source, targets.wavelengths, targets.spectra
    given = model.wavelengths if wavelengths is None else wavelengths
    spectra, nm = np.asarray(targets, float), checked_wavelengths(np.asarray(given), source)
    if spectra.shape[-1:] != nm.shape or not spectra.size:
        raise SpecprofileError(
            f"{source}: the shape is {spectra.shape}, but there are {len(nm)} wavelengths. "
            "Give spectra with their bands along the last axis, and a wavelength for each."
        )
    wrong = ~((spectra >= LEAST_REFLECTANCE) & (spectra <= MOST_REFLECTANCE))
    if wrong.any():
        raise SpecprofileError(
            f"{source}: spectrum {wrong.argmax() // len(nm) + 1} holds {spectra[wrong][0]:g}. "
            "Give reflectance from 0 to 1."
        )
    return spectra, nm
