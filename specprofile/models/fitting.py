"""`fit`: from measurements to a `PrinterModel`, with bad readings set aside."""

from functools import partial
from typing import Any

import numpy as np

from specprofile.colorimetry import xyz_to_lab
from specprofile.errors import SpecprofileError
from specprofile.measurements.value import Measurements
from specprofile.models.printer import PrinterModel
from specprofile.models.protocol import Predictor, Samples
from specprofile.models.registry import find_model
from specprofile.models.sampling import collapse_grey, repeat_groups, samples_of
from specprofile.types import Array, Progress, no_progress

_FOLDS = 5


def fit(
    measurements: Measurements,
    model: str = "auto",
    *,
    progress: Progress = no_progress,
    **options: Any,
) -> PrinterModel:
    """Fit the printer model called `model`, with its own `options`, to a measured chart.

    Patches that look misread are named in a warning and left out, whichever the model.
    """
    from specprofile.models.auto import fit_auto

    kind = find_model(model)
    if options and kind.name == "auto":
        raise SpecprofileError(
            f"The auto model takes no options, but was given {', '.join(options)}. "
            "Name the model that they belong to."
        )
    chart = collapse_grey(measurements)
    samples = samples_of(chart)
    progress("Fitting the model", 0)
    auto, held_out, suspects = fit_auto(samples, progress)
    held_out_lab = xyz_to_lab(held_out @ samples.weights)
    if kind.name == "auto":
        return PrinterModel(auto, chart, samples.wavelengths, held_out_lab, suspects)
    predictor = kind.fit(samples.take(~suspects), **options)
    later = partial(_cross_validate, kind, samples, suspects, options)
    return PrinterModel(predictor, chart, samples.wavelengths, later, suspects)


def _cross_validate(
    kind: type[Predictor], samples: Samples, suspects: Array, options: dict[str, Any]
) -> Array:
    """Lab of each patch from a fit to the other folds."""
    groups = repeat_groups(samples.device)
    folds = (np.random.default_rng(0).permutation(groups.max() + 1) % _FOLDS)[groups]
    bands = np.empty_like(samples.bands)
    for fold in np.unique(folds):
        predictor = kind.fit(samples.take((folds != fold) & ~suspects), **options)
        bands[folds == fold] = predictor.predict(samples.device[folds == fold])
    return xyz_to_lab(bands @ samples.weights)
