"""ICC printer profiles from a spectral model of the printer, for one to eight inks.

The names in `__all__` are the Python interface, and docs/python.md describes them. Each loads on
first use, so that a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from specprofile.charts import make_chart
    from specprofile.errors import SpecprofileError, SpecprofileWarning
    from specprofile.imaging import convert_image, halftone_image, proof_image
    from specprofile.install import install_profile, installed_profiles, uninstall_profile
    from specprofile.measurements import Inks, Measurements, read_illuminant, read_measurements
    from specprofile.models import PrinterModel, fit, load_model, update_model
    from specprofile.profiling.link import build_link
    from specprofile.profiling.output import build_profile
    from specprofile.report import write_report
    from specprofile.separation import separate, separate_image
    from specprofile.simulation import VirtualPrinter
    from specprofile.verification import inspect_profile, verify_profile

__version__ = "0.1.0"

_HOMES = {
    "charts": ("make_chart",),
    "errors": ("SpecprofileError", "SpecprofileWarning"),
    "imaging": ("convert_image", "halftone_image", "proof_image"),
    "install": ("install_profile", "installed_profiles", "uninstall_profile"),
    "measurements": ("Inks", "Measurements", "read_illuminant", "read_measurements"),
    "models": ("PrinterModel", "fit", "load_model", "update_model"),
    "profiling.link": ("build_link",),
    "profiling.output": ("build_profile",),
    "report": ("write_report",),
    "separation": ("separate", "separate_image"),
    "simulation": ("VirtualPrinter",),
    "verification": ("inspect_profile", "verify_profile"),
}

__all__ = [
    "Inks",
    "Measurements",
    "PrinterModel",
    "SpecprofileError",
    "SpecprofileWarning",
    "VirtualPrinter",
    "build_link",
    "build_profile",
    "convert_image",
    "fit",
    "halftone_image",
    "inspect_profile",
    "install_profile",
    "installed_profiles",
    "load_model",
    "make_chart",
    "proof_image",
    "read_illuminant",
    "read_measurements",
    "separate",
    "separate_image",
    "uninstall_profile",
    "update_model",
    "verify_profile",
    "write_report",
]


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
