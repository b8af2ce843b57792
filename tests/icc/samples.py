"""A profile for each way of describing a device that printers' profiles do not use."""

import struct
from dataclasses import replace

import numpy as np

from specprofile import cmm, icc
from tests.icc.printers import printer, with_tags

_CURVES = [
    icc.Parametric(numbers)
    for numbers in [
        (2.2,),
        (2.0, 1.1, -0.1),
        (1.8, 0.9, 0.05, 0.05),
        (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045),
        (2.0, 0.9, 0.09, 0.2, 0.1, 0.01, 0.0224),
    ]
]


def _display(space, pcs, **tags):
    tags |= icc.naming_tags("Display", "None", 4) | {"wtpt": cmm.srgb().tags["wtpt"]}
    return icc.Profile("mntr", space, pcs, tags, version=(4, 3))


def _shaper(curves):
    tags = {f"{c}XYZ": cmm.srgb().tags[f"{c}XYZ"] for c in "rgb"}
    tags |= {f"{c}TRC": icc.curve_tag(curve) for c, curve in zip("rgb", curves, strict=True)}
    return _display("RGB", "XYZ", **tags)


def _staged():
    """All five stages of `mAB ` and `mBA `, in the XYZ connection space."""
    random = np.random.default_rng(0)
    matrix = np.c_[0.3 * np.eye(3) + 0.05, [0.01, 0.02, 0.03]]
    ramps = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in (3, 4, 5)), indexing="ij"), -1)
    nodes = 0.8 * ramps + 0.2 * random.random(ramps.shape)
    lut = icc.Lut(_CURVES[:3], nodes, [icc.IDENTITY] * 3, "mAB ", _CURVES[2:], matrix)
    back = replace(lut, kind="mBA ", input_curves=[icc.IDENTITY] * 3, matrix=4 * matrix)
    return _display("RGB", "XYZ", A2B0=icc.lut_tag(lut), B2A0=icc.lut_tag(back))


def _eight_bit(lut):
    def codes(values):
        return np.round(255 * np.asarray(values)).astype("u1").tobytes()

    head = b"mft1\0\0\0\0" + struct.pack("BBBx", lut.inputs, lut.outputs, lut.grid[0])
    head += (np.eye(3) * 65536).astype(">i4").tobytes()
    ramp = bytes(range(256))
    return head + ramp * lut.inputs + codes(lut.nodes()) + ramp * lut.outputs


_TABLES = {tag: _eight_bit(printer().lut(tag)) for tag in printer().tags if tag[1] == "2"}

FORMS = {
    "sRGB": cmm.srgb(),
    "parametric": _shaper(_CURVES[:3]),
    "piecewise": _shaper(_CURVES[2:]),
    "grey XYZ": _display("GRAY", "XYZ", kTRC=b"curv\0\0\0\0\0\0\0\1\2\x33"),
    "grey Lab": _display("GRAY", "Lab", kTRC=icc.curve_tag(np.linspace(0.2, 1, 9) ** 1.5)),
    "five stages": _staged(),
    "lut8": with_tags(printer(), **_TABLES),
    "one intent": with_tags(printer(), A2B1=None, A2B2=None, B2A1=None, B2A2=None),
}
