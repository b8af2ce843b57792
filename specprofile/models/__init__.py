"""Printer models: fitting, choosing and saving them."""

from specprofile.models.fitting import fit
from specprofile.models.printer import PrinterModel, load_model
from specprofile.models.registry import MODELS
from specprofile.models.sampling import samples_of
from specprofile.models.storage import is_model_file
from specprofile.models.updating import update_model

__all__ = [
    "MODELS",
    "PrinterModel",
    "fit",
    "is_model_file",
    "load_model",
    "samples_of",
    "update_model",
]
