"""The system's LittleCMS in double precision with its optimiser off, as a reference for tests.

    engine = needs(lcms.load(), "LittleCMS")
    lab = engine.transform(profile, lcms.LAB, device, "relative")

A profile is a path or bytes. Device values run from 0 to 1 as the profile counts them.
"""

import ctypes
import ctypes.util
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

import numpy as np

LAB = object()
"""Stands for CIELAB at either end of a transform. It is v2, so it forces no compensation."""

INTENTS = ("perceptual", "relative", "saturation", "absolute")
_NO_OPTIMISE, _COMPENSATE = 0x0100, 0x2000
_POINTER, _UINT = ctypes.c_void_p, ctypes.c_uint32
_FUNCTIONS = {
    "cmsOpenProfileFromMem": (_POINTER, ctypes.c_char_p, _UINT),
    "cmsCreateLab2Profile": (_POINTER, _POINTER),
    "cmsCreate_sRGBProfile": (_POINTER,),
    "cmsSaveProfileToMem": (_UINT, _POINTER, _POINTER, _POINTER),
    "cmsCloseProfile": (_UINT, _POINTER),
    "cmsGetColorSpace": (_UINT, _POINTER),
    "cmsGetPCS": (_UINT, _POINTER),
    "cmsChannelsOf": (_UINT, _UINT),
    "_cmsLCMScolorSpace": (_UINT, _UINT),
    "cmsCreateTransform": (_POINTER, _POINTER, _UINT, _POINTER, _UINT, _UINT, _UINT),
    "cmsDoTransform": (None, _POINTER, _POINTER, _POINTER, _UINT),
    "cmsDeleteTransform": (None, _POINTER),
    "cmsReadTag": (_POINTER, _POINTER, _UINT),
    "cmsMLUgetWide": (_UINT, _POINTER, ctypes.c_char_p, ctypes.c_char_p, _POINTER, _UINT),
    "cmsDetectBlackPoint": (_UINT, _POINTER, _POINTER, _UINT, _UINT),
    "cmsDetectDestinationBlackPoint": (_UINT, _POINTER, _POINTER, _UINT, _UINT),
}


@cache
def load():
    """The engine, or None where the library is not installed."""
    name = ctypes.util.find_library("lcms2")
    return LittleCms(ctypes.CDLL(name)) if name else None


class LittleCms:
    def __init__(self, library):
        self._lib = library
        for name, (result, *arguments) in _FUNCTIONS.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
        self.version = library.cmsGetEncodedCMMversion()  # 2140 is 2.14.

    def transform(self, source, destination, values, intent="relative", *, bpc=False):
        """`values` `(..., n)` from one profile to another; `destination` is None for a link."""
        lib = self._lib
        with ExitStack() as stack:
            first = stack.enter_context(self._open(source))
            last = None if destination is None else stack.enter_context(self._open(destination))
            layout_in, count_in, scale_in = self._layout(lib.cmsGetColorSpace(first))
            layout_out, count_out, scale_out = self._layout(
                lib.cmsGetColorSpace(last) if last else lib.cmsGetPCS(first)
            )
            given = np.ascontiguousarray(np.asarray(values, float) * scale_in)
            assert given.shape[-1] == count_in
            flags = _NO_OPTIMISE | (_COMPENSATE if bpc else 0)
            handle = lib.cmsCreateTransform(
                first, layout_in, last, layout_out, INTENTS.index(intent), flags
            )
            assert handle, "LittleCMS cannot make this transform"
            result = np.empty((*given.shape[:-1], count_out))
            lib.cmsDoTransform(
                handle, given.ctypes.data, result.ctypes.data, given.size // count_in
            )
            lib.cmsDeleteTransform(handle)
        return result / scale_out

    def black_point(self, profile, intent="relative", *, destination=False):
        """The XYZ that black point compensation takes for the profile's black."""
        lib, xyz = self._lib, np.zeros(3)
        detect = lib.cmsDetectDestinationBlackPoint if destination else lib.cmsDetectBlackPoint
        with self._open(profile) as handle:
            detect(xyz.ctypes.data, handle, INTENTS.index(intent), 0)
        return xyz

    def can_read(self, profile, tag):
        """Whether LittleCMS decodes a tag."""
        with self._open(profile) as handle:
            return bool(self._lib.cmsReadTag(handle, int.from_bytes(tag.encode(), "big")))

    def text(self, profile, tag="desc"):
        """The content of a text tag."""
        with self._open(profile) as handle:
            texts = self._lib.cmsReadTag(handle, int.from_bytes(tag.encode(), "big"))
            assert texts, f"LittleCMS cannot read {tag}"
            buffer = ctypes.create_unicode_buffer(10_000)
            self._lib.cmsMLUgetWide(texts, b"en", b"US", buffer, ctypes.sizeof(buffer))
        return buffer.value

    def srgb(self):
        """The bytes of LittleCMS's own sRGB profile."""
        handle, size = self._lib.cmsCreate_sRGBProfile(), _UINT(10_000)
        buffer = ctypes.create_string_buffer(size.value)
        self._lib.cmsSaveProfileToMem(handle, buffer, ctypes.byref(size))
        self._lib.cmsCloseProfile(handle)
        return buffer.raw[: size.value]

    @contextmanager
    def _open(self, profile):
        if profile is LAB:
            handle = self._lib.cmsCreateLab2Profile(None)
        else:
            data = profile if isinstance(profile, bytes) else Path(profile).read_bytes()
            handle = self._lib.cmsOpenProfileFromMem(data, len(data))
        assert handle, "LittleCMS cannot open the profile"
        try:
            yield handle
        finally:
            self._lib.cmsCloseProfile(handle)

    def _layout(self, space):
        """The format code for doubles, the channels, and full scale: 100 for inks, else 1."""
        kind, channels = self._lib._cmsLCMScolorSpace(space), self._lib.cmsChannelsOf(space)
        is_ink = kind in (5, 6) or 19 <= kind <= 29
        return 1 << 22 | kind << 16 | channels << 3, channels, 100.0 if is_ink else 1.0
