"""The profile that stands in for images that have none."""

from datetime import UTC, datetime
from functools import cache

import numpy as np

from specprofile import icc
from specprofile.cmm.stages import apply_curve
from specprofile.colorimetry import D50, adaptation_matrix

_PRIMARIES = np.array([[0.64, 0.33, 0.03], [0.30, 0.60, 0.10], [0.15, 0.06, 0.79]]).T
_WHITE = np.array([0.3127, 0.3290, 0.3583]) / 0.3290
_TONE = icc.Parametric((2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045))


@cache
def srgb() -> icc.Profile:
    """sRGB (IEC 61966-2-1), as a v2 profile so that every program can read it where embedded."""
    to_xyz = _PRIMARIES * np.linalg.solve(_PRIMARIES, _WHITE)
    primaries = np.round(adaptation_matrix(_WHITE) @ to_xyz * 65536) / 65536
    # Rounding must not tint white.
    primaries[:, 1] += np.round(D50 * 65536) / 65536 - primaries.sum(axis=1)
    tone = icc.curve_tag(apply_curve(_TONE, np.linspace(0, 1, 1024)))
    tags = icc.naming_tags("sRGB", "No copyright, use freely", 2) | {"wtpt": icc.xyz_tag(D50)}
    for channel, primary in zip("rgb", primaries.T, strict=True):
        tags |= {f"{channel}XYZ": icc.xyz_tag(primary), f"{channel}TRC": tone}
    created = datetime(2026, 1, 1, tzinfo=UTC)
    return icc.Profile("mntr", "RGB", "XYZ", tags, created=created, source="sRGB")
