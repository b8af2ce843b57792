"""CxF3, and measurements inside profiles."""

import zlib

import numpy as np
import pytest

from specprofile import icc
from specprofile.errors import SpecprofileError, SpecprofileWarning
from tests.measurements.samples import (
    CMYK_FIELDS,
    LAB,
    LAB_FIELDS,
    PERCENT,
    SPECTRA,
    assert_plain,
    cgats,
    cxf,
    cxf_device,
    cxf_lab,
    cxf_object,
    cxf_spectrum,
    plain_cgats,
    profile_with,
)

TARGETS = [cxf_object("Target", cxf_device(row)) for row in PERCENT]
PLAIN = cxf(TARGETS + [cxf_object("M1_Measurement", cxf_lab(row)) for row in LAB])
BOTH = cxf(
    TARGETS
    + [cxf_object("M0_Measurement", cxf_spectrum(row, "M0")) for row in SPECTRA]
    + [cxf_object("M2_Measurement", cxf_spectrum(row / 2, "M2")) for row in SPECTRA]
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_targets_and_readings_are_paired(read, encoding):
    m = read(PLAIN.encode(encoding))
    assert_plain(m)
    assert m.condition == "M1"


def test_conditions_are_chosen_aloud_and_never_mixed(read):
    with pytest.warns(SpecprofileWarning, match=r"M0 and M2. Those for M0.*--condition"):
        np.testing.assert_allclose(read(BOTH).spectra, SPECTRA)
    m = read(BOTH, condition="m2")
    assert m.condition == "M2"
    np.testing.assert_allclose(m.spectra, SPECTRA / 2)
    with pytest.raises(SpecprofileError, match="no readings for M1, only for M0 and M2"):
        read(BOTH, condition="M1")


def test_one_object_may_hold_inks_and_several_conditions(read):
    spot = "<SpotColor><Name>Orange</Name><Percentage>25</Percentage></SpotColor>"
    objects = [
        cxf_object(
            "Trial", cxf_device(ink, spot) + cxf_spectrum(x, "M0") + cxf_spectrum(x / 2, "M2")
        )
        for ink, x in zip(PERCENT, SPECTRA, strict=True)
    ]
    m = read(cxf(objects), condition="M2")
    assert m.inks.names == ("Cyan", "Magenta", "Yellow", "Black", "Orange")
    np.testing.assert_allclose(m.device, np.c_[PERCENT, [25] * 6] / 100)
    np.testing.assert_allclose(m.spectra, SPECTRA / 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN[:-300], "cut short"),
        (PLAIN.replace("D50", "D65"), "--adapt"),
        (PLAIN.replace("2_Degree", "10_Degree"), "--adapt"),
        (PLAIN.replace("<L>48</L>", ""), "object 9: in column LAB_L"),
        (cxf(TARGETS[1:] + [cxf_object("Trial", cxf_lab(x)) for x in LAB]), "6 readings"),
        (BOTH.replace('Increment="10"', ""), "WavelengthRange"),
        (cxf([cxf_object("Trial", cxf_spectrum(SPECTRA[0], "M0") * 2)]), "several spectra"),
        (cxf([]), "no CxF3 objects"),
        ('<?xml version="1.0"?><svg/>', "not CxF3"),
        ('<?xml version="1.0"?><!DOCTYPE CxF [<!ENTITY a "b">]><CxF>&a;</CxF>', "entities"),
    ],
    ids=range(10),
)
def test_faults_are_named(read, text, message):
    with pytest.raises(SpecprofileError, match=message):
        read(text, condition="M0" if "M2_Measurement" in text else None)


def test_measurements_inside_a_profile(read):
    packed = b"ZXML" + bytes(7) + b"\1" + zlib.compress(PLAIN.encode())
    chart, readings = cgats(CMYK_FIELDS, PERCENT), cgats(LAB_FIELDS, LAB)
    for tags in (
        {"targ": icc.text_tag(plain_cgats())},
        {"targ": icc.text_tag("ICCHDAT FOGRA39"), "CxF ": packed},
        {"DevD": icc.text_tag(chart), "CIED": icc.text_tag(readings)},
    ):
        assert_plain(read(profile_with(tags)))
    with pytest.raises(SpecprofileError, match="'CxF ' is damaged"):
        read(profile_with({"CxF ": packed[:-20]}))


def test_a_profile_without_measurements_says_so(read):
    with pytest.raises(SpecprofileError, match="holds no measurements"):
        read(profile_with({}))
    with pytest.raises(SpecprofileError, match="only names its data, 'FOGRA39'"):
        read(profile_with({"targ": icc.text_tag("ICCHDAT FOGRA39")}))
