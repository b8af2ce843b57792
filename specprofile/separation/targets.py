"""The built-in targets, and a separation of a list as a table."""

import warnings

import numpy as np

from specprofile.colorimetry import Illuminant, pcs_weights
from specprofile.measurements import Measurements, format_cgats
from specprofile.models import PrinterModel
from specprofile.separation.differences import second_lamp
from specprofile.separation.spectra import Separation


def colour_checker() -> Measurements:
    """The ColorChecker's 24 spectra: BabelColor's average of 30 charts, from colour-science."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from colour import SDS_COLOURCHECKERS

    patches = SDS_COLOURCHECKERS["BabelColor Average"]
    spectra = np.array([patch.values for patch in patches.values()])
    nm = next(iter(patches.values())).wavelengths
    return Measurements(
        ids=tuple(str(number + 1) for number in range(len(spectra))),
        xyz=spectra @ pcs_weights(nm),
        wavelengths=nm,
        spectra=spectra,
        names=tuple(patches),
        source="ColorChecker",
    )


def format_separation(
    model: PrinterModel, targets: Measurements, result: Separation, objective: str, lamp: Illuminant
) -> str:
    """CGATS with each target's inks, their predicted colour and spectrum, and its errors."""
    about = (
        f"Predicted, not measured: separation by {objective}. Errors are for {lamp.name}, and "
        f"the metameric index is for {second_lamp(lamp)}"
    )
    table = Measurements(
        ids=targets.ids,
        inks=model.inks,
        device=result.device,
        xyz=result.reflectance @ model.weights(),
        wavelengths=model.wavelengths,
        spectra=result.reflectance,
        names=targets.names,
        ink_limit=result.ink_limit,
        simulated=model.measurements.simulated,
        keywords={"DESCRIPTOR": about},
    )
    columns = {
        "DE_1994": result.de94.round(4),
        "DE_2000": result.de00.round(4),
        "RMS": result.rms,
        "METAMERIC_INDEX": result.metameric_index.round(4),
        "OUT_OF_GAMUT": result.out_of_gamut.astype(int),
    }
    return format_cgats(table, extra_columns=columns)
