"""ICC printer profiles from a spectral model of the printer, for one to eight inks."""

__version__ = "0.1.0"
