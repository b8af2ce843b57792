"""Small profiles of made-up printers, quick to make and independent of the profiler."""

from dataclasses import replace
from functools import cache

import numpy as np

from lutgen.solver import solve
from specprofile import cmm, icc
from specprofile.colorimetry import D50, lab_to_xyz, xyz_to_lab

PAPER = np.array([0.845, 0.876, 0.746])
_FILTERS = {
    "C": (0.18, 0.26, 0.70),
    "M": (0.39, 0.19, 0.20),
    "Y": (0.82, 0.85, 0.09),
    "K": (0.03, 0.03, 0.03),
    "Orange": (0.58, 0.42, 0.06),
    "Green": (0.14, 0.29, 0.22),
}
INKS = {"GRAY": "K", "RGB": "CMY", "CMYK": "CMYK", "6CLR": tuple(_FILTERS)}
LIMIT = 3.0


def relative_lab(space, ink):
    """The printer itself: each ink is a filter, and the surface reflects a little light."""
    filters = np.array([_FILTERS[name] for name in INKS[space]]) ** (1 / 2)
    passed = np.prod(1 - np.asarray(ink)[..., None] * (1 - filters), axis=-2) ** 2
    return xyz_to_lab((0.006 + 0.994 * passed) * D50)


def absolute_xyz(space, ink):
    return lab_to_xyz(relative_lab(space, ink)) * PAPER / D50


def grid(sizes):
    return np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in sizes), indexing="ij"), axis=-1)


@cache
def _inverse(space, size):
    lab = icc.decode_lab(grid([size] * 3).reshape(-1, 3), legacy=False)
    lab[:, 1:] = (lab[:, 1:] + 0.5) * 128 / 127.5
    count = len(INKS[space])
    preferred = np.zeros((len(lab), count))
    if count > 3:
        preferred[:, 3] = np.clip(1 - lab[:, 0] / 70, 0, 1)

    def residuals(x, rows):
        colour = relative_lab(space, x)
        slopes = (relative_lab(space, x[:, None] + 1e-5 * np.eye(count)) - colour[:, None]) / 1e-5
        pull = 4.0 * (np.arange(count) >= 3)
        springs = np.broadcast_to(np.diag(pull), (len(x), count, count))
        return (
            np.c_[colour - lab[rows], pull * (x - preferred[rows])],
            np.concatenate([slopes.swapaxes(1, 2), springs], axis=1),
        )

    ink = solve(residuals, preferred + 0.2, total=LIMIT, iterations=15).x
    ink[np.abs(lab - [100, 0, 0]).max(axis=1) < 1e-6] = 0
    return ink.reshape(size, size, size, count)


@cache
def printer(space="CMYK", version=2):
    """An output profile for GRAY, RGB, CMYK or 6CLR: lut16 in v2, `mAB ` and `mBA ` in v4."""
    count, legacy = len(INKS[space]), version == 2
    size = {1: 33, 3: 17, 4: 9, 6: 5}[count]
    sizes = [size] * count if legacy else [size + 2] + [size] * (count - 1)
    lab = relative_lab(space, cmm.swap_polarity(space, grid(sizes)))
    straight = [icc.IDENTITY]
    kinds = ("mft2", "mft2") if legacy else ("mAB ", "mBA ")
    forward = icc.Lut(straight * count, icc.encode_lab(lab, legacy=legacy), straight * 3, kinds[0])

    # These curves put white and neutral on nodes.
    codes = icc.decode_lab(np.linspace(0, 1, 258)[:, None], legacy=legacy)
    to_nodes = list(np.clip((codes + np.array([0, 128, 128])) / [100, 256, 256], 0, 1).T)
    device = cmm.swap_polarity(space, _inverse(space, 17))
    backward = icc.Lut(to_nodes, device, straight * count, kinds[1])
    gamut = icc.Lut(straight * 3, np.zeros((2, 2, 2, 1)), straight, kinds[1])

    tags = icc.naming_tags(f"Made-up {space} printer", "No copyright", version)
    tags |= {"wtpt": icc.xyz_tag(PAPER), "gamt": icc.lut_tag(gamut)}
    for number in "012":
        tags |= {f"A2B{number}": icc.lut_tag(forward), f"B2A{number}": icc.lut_tag(backward)}
    if space == "GRAY":
        tags["kTRC"] = icc.curve_tag(lab[:, 0] / 100)
    if space == "6CLR":
        tags["clrt"] = icc.colorants_tag(INKS[space], relative_lab(space, np.eye(count)))
    return icc.Profile("prtr", space, "Lab", tags, version=icc.VERSIONS[version])


def saved(profile, folder, name="printer.icc"):
    path = folder / name
    path.write_bytes(profile.data)
    return path


def with_tags(profile, **changes):
    """`profile` with other tags; `None` removes one."""
    tags = {tag: data for tag, data in {**profile.tags, **changes}.items() if data is not None}
    return replace(profile, tags=tags)
