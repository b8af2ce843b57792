"""CGATS.17 and ArgyllCMS text. It is 7-bit ASCII, so that it also fits a profile's `targ` tag."""

import re
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from specprofile.measurements.inks import ARGYLL_LETTERS, letters_of
from specprofile.measurements.value import CMY, CMYK, GRAY, RGB, Inks, Measurements
from specprofile.types import Array

Keywords = Iterable[tuple[str, object]]
Columns = Mapping[str, ArrayLike | Sequence[str]]

_CARRIED = ("DESCRIPTOR", "FILE_DESCRIPTOR", "CREATED", "COPYRIGHT", "INSTRUMENTATION")
_CARRIED_TOO = ("TARGET_INSTRUMENT", "DEVCALSTD", "PRINT_CONDITIONS", "SAMPLE_BACKING")
_STANDARD = {*_CARRIED, "ORIGINATOR", "PRINT_CONDITIONS", "MEASUREMENT_SOURCE", "SAMPLE_BACKING"}
_STANDARD |= {"WEIGHTING_FUNCTION", "PROCESSCOLOR_ID"}
_SAFE = "".join(chr(code) for code in range(32, 127) if chr(code) not in '"%')
# Text that would break the syntax, or that a spreadsheet would run as a formula.
_UNSAFE = re.compile(r'[^ -~]|"|^[=@#]|^[+-](?![\d.]*$)|^END_DATA|^BEGIN_DATA', re.I)


def format_table(
    identifier: str, keywords: Keywords, columns: Columns, *, separator: str = " "
) -> str:
    """One CGATS table. Columns of floats get up to six decimals, and text gets quotes."""
    header = [(key, str(value)) for key, value in keywords]
    arrays = {name: _column(values) for name, values in columns.items()}
    texts = [value for _, value in header]
    texts += [text for cells in arrays.values() if isinstance(cells, list) for text in cells]
    escape = any(_UNSAFE.search(text) for text in texts)
    header += [("TEXT_ESCAPES", "percent")] if escape else []

    def quoted(text: str) -> str:
        if not escape:
            return f'"{text}"'
        text = quote(text, safe=_SAFE, errors="replace")
        return f'"%{ord(text[0]):02X}{text[1:]}"' if _UNSAFE.search(text) else f'"{text}"'

    def cells_of(name: str, values: Array | list[str]) -> list[str]:
        if not isinstance(values, list):
            return _formatted(values)
        plain = name == "SAMPLE_ID" and all(re.fullmatch(r"[0-9]+", text) for text in values)
        return values if plain else [quoted(text) for text in values]

    lines, declared = [identifier, ""], set(_STANDARD)
    for key, value in header:
        lines += [] if key in declared else [f'KEYWORD{separator}"{key}"']
        lines.append(f"{key}{separator}{quoted(value)}")
        declared.add(key)
    cells = [cells_of(name, values) for name, values in arrays.items()]
    rows = [separator.join(row) for row in zip(*cells, strict=True)]
    lines += ["", f"NUMBER_OF_FIELDS{separator}{len(arrays)}", "BEGIN_DATA_FORMAT"]
    lines += [separator.join(arrays), "END_DATA_FORMAT", ""]
    lines += [f"NUMBER_OF_SETS{separator}{len(rows)}", "BEGIN_DATA", *rows, "END_DATA", ""]
    return "\n".join(lines)


def _column(values: ArrayLike | Sequence[str]) -> Array | list[str]:
    if isinstance(values, list | tuple) and values and isinstance(values[0], str):
        return [str(value) for value in values]
    array = np.asarray(values)
    return array if array.dtype.kind in "fiu" else [str(value) for value in array]


def _formatted(values: Array) -> list[str]:
    if values.dtype.kind != "f":
        return [str(value) for value in values.tolist()]
    # ArgyllCMS takes a column without a decimal point for integers, and refuses it.
    texts = (f"{value:.6f}".rstrip("0") for value in (values.round(6) + 0.0).tolist())
    return [text + "0" if text.endswith(".") else text for text in texts]


def argyll_device(inks: Inks, device: Array) -> tuple[str, dict[str, Array]]:
    """The COLOR_REP of ArgyllCMS for `inks`, and the columns of `device` as it spells them."""
    letters, order = letters_of(inks), list(ARGYLL_LETTERS.values())
    if inks == GRAY:
        return "K", {"GRAY_K": device[:, 0] * 100}
    if inks == RGB:
        return "iRGB", _device_columns(inks, device, 100)
    if len(inks) > 4 and list(letters) == [letter for letter in order if letter in letters]:
        prefix = "".join(letters)
        return prefix, {f"{prefix}_{x}": device[:, i] * 100 for i, x in enumerate(letters)}
    return inks.space, _device_columns(inks, device, 100)


def _device_columns(inks: Inks, device: Array, scale: float) -> dict[str, Array]:
    suffixes = inks.names if inks in (GRAY, RGB, CMY, CMYK) else range(1, len(inks) + 1)
    values = (1 - device if inks == RGB else device) * scale
    return {f"{inks.space}_{suffix}": values[:, i] for i, suffix in enumerate(suffixes)}


def ink_keywords(inks: Inks) -> list[tuple[str, str]]:
    """The keywords that name the inks, as ISO 28178 and i1Profiler each expect them."""
    if inks in (GRAY, RGB, CMY, CMYK):
        return []
    numbered = list(enumerate(inks.names, 1))
    return [("PROCESSCOLOR_ID", f"{len(inks)} {i} {name}") for i, name in numbered] + [
        (f"LGOMCCHANNEL{i:02}", "InkName = '{}'".format(name.replace("'", "")))
        for i, name in numbered
    ]


def _common_keywords(m: Measurements, device: dict[str, Array], scale: int) -> Keywords:
    yield "ORIGINATOR", m.keywords.get("ORIGINATOR", "").partition("\n")[0] or "specprofile"
    for key in (*_CARRIED, *_CARRIED_TOO):
        if m.keywords.get(key):
            yield key, " ".join(m.keywords[key].partition("\n")[0].split())
    if m.simulated:
        yield "SIMULATED", "yes"
    if m.condition:
        yield "MEASUREMENT_CONDITION", m.condition
        yield "MEASUREMENT_SOURCE", f"MeasurementCondition={m.condition}"
    if m.xyz is not None:
        yield "WEIGHTING_FUNCTION", "ILLUMINANT, D50"
        yield "WEIGHTING_FUNCTION", "OBSERVER, 2 degree"
    if m.ink_limit:
        yield "TOTAL_INK_LIMIT", f"{m.ink_limit:.6g}"
    if m.inks:
        yield from ink_keywords(m.inks)
    # A whole chart shows its scale by itself. A few patches may not.
    values = np.array(list(device.values()))
    if values.size and (values.max() < scale or np.mean(values > scale * 0.4) < 0.15):
        yield "DEVICE_FULL_SCALE", scale


def _labels(m: Measurements) -> dict[str, Sequence[str]]:
    labels = {"SAMPLE_ID": m.ids, "SAMPLE_NAME": m.names, "SAMPLE_LOC": m.places}
    return {name: values for name, values in labels.items() if values}


def _triple(prefix: str, values: Array) -> dict[str, Array]:
    return {f"{prefix}_{axis}": values[:, i].round(5) for i, axis in enumerate(prefix)}


def _bands(prefix: str, nm: Array, spectra: Array) -> tuple[Keywords, dict[str, Array]]:
    """Even steps get whole-numbered names, which other programs need, and keywords for the rest."""
    steps = np.diff(nm)
    even = np.ptp(steps) < 1e-6
    names = [f"{x:.0f}" if even and steps[0] >= 2 else f"{x:.7g}" for x in nm + 1e-9]
    keywords = [
        ("SPECTRAL_BANDS", len(nm)),
        ("SPECTRAL_START_NM", f"{nm[0]:.6f}"),
        ("SPECTRAL_END_NM", f"{nm[-1]:.6f}"),
    ]
    return keywords if even else [], {prefix + x: spectra[:, i] for i, x in enumerate(names)}


def format_cgats(m: Measurements, *, extra_columns: Columns | None = None) -> str:
    """CGATS.17 as i1Profiler writes it: RGB in 0..255, ink in percent, reflectance in 0..1."""
    scale = 255 if m.inks == RGB else 100
    device = _device_columns(m.inks, m.device, scale) if m.inks and m.device is not None else {}
    keywords = list(_common_keywords(m, device, scale))
    columns: dict[str, ArrayLike | Sequence[str]] = {**_labels(m), **device}
    if m.lab is not None:
        columns |= _triple("LAB", m.lab)
    if m.spectra is not None and m.wavelengths is not None:
        more, bands = _bands("SPECTRAL_NM", m.wavelengths, m.spectra)
        keywords += more
        columns |= bands
    return format_table("CGATS.17", keywords, {**columns, **(extra_columns or {})}, separator="\t")


def format_ti3(m: Measurements) -> str:
    """An ArgyllCMS .ti3, in which device values, XYZ and reflectance all run to 100."""
    space, device = argyll_device(m.inks, m.device) if m.inks and m.device is not None else ("", {})
    keywords = [*_common_keywords(m, device, 100), ("DEVICE_CLASS", "OUTPUT")]
    keywords += [("COLOR_REP", f"{space}_XYZ")] if space else []
    columns: dict[str, ArrayLike | Sequence[str]] = {**_labels(m), **device}
    if m.xyz is not None and m.lab is not None:
        columns |= _triple("XYZ", m.xyz * 100) | _triple("LAB", m.lab)
    if m.spectra is not None and m.wavelengths is not None:
        more, bands = _bands("SPEC_", m.wavelengths, (m.spectra * 100).round(4))
        keywords += more
        columns |= bands
    return format_table("CTI3", keywords, columns)
