"""Whatever the bytes, the outcome is a finite result or our own error."""

import struct
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest

from specprofile import cmm, icc
from specprofile.errors import SpecprofileError
from specprofile.icc.profile import tag_table
from tests.icc.printers import printer, with_tags
from tests.icc.samples import FORMS


def use(data):
    profile = icc.read_profile(data)
    icc.check_conformance(profile)
    for attempt in (
        lambda: cmm.to_lab(profile, np.full(profile.channels, 0.4), "absolute"),
        lambda: cmm.to_lab(profile, np.full(profile.channels, 0.4), "perceptual", bpc=True),
        lambda: cmm.from_lab(profile, [50, 10, 10], bpc=True),
        lambda: len(profile.description) + len(cmm.ink_names(profile)),
    ):
        with suppress(SpecprofileError):
            assert np.isfinite(attempt()).all()


def mutations(data, count):
    random = np.random.default_rng(len(data))
    starts = [0, 128] + [offset for _, offset, _ in tag_table(data, "")]
    for _ in range(count):
        changed = bytearray(data)
        for _ in range(random.integers(1, 4)):
            # Sizes and offsets lie near the starts of the header and the tags.
            at = min(
                random.choice(starts) + random.integers(random.choice([32, 200])), len(data) - 4
            )
            patch = [b"\0", b"\1", b"\xff", b"\xff" * 4, bytes(4), random.bytes(2)]
            patch = patch[random.integers(len(patch))]
            changed[at : at + len(patch)] = patch
        yield bytes(changed[: random.integers(len(data))] if random.random() < 0.05 else changed)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "profile",
    [printer("GRAY"), printer("CMYK"), printer("6CLR", 4), *FORMS.values()],
    ids=["grey", "CMYK", "six inks", *FORMS],
)
def test_mutated_profiles(profile):
    outcomes = set()
    for data in mutations(profile.data, 80):
        try:
            use(data)
            outcomes.add("read")
        except SpecprofileError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_file_cut_short_names_the_tag():
    with pytest.raises(SpecprofileError, match=r"cut\.icc: tag 'B2A0' ends at byte"):
        icc.read_profile(printer().data[:-100], name="cut.icc")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"CTI3\n" * 50, "not an ICC profile"),
        (printer().data[:100], "cut short"),
        (printer().data[:128] + b"\xff" * 400, "claims 4,294,967,295 tags"),
        (printer().data[:8] + b"\5" + printer().data[9:], "version 5"),
    ],
    ids=["text", "header", "count", "iccMAX"],
)
def test_what_is_no_usable_profile_is_refused(data, words):
    with pytest.raises(SpecprofileError, match=words):
        icc.read_profile(data)


def test_claimed_sizes_cost_no_memory():
    table = bytearray(printer("6CLR").tags["A2B1"])
    table[10] = 255
    huge = b"\0\0\0\0\xff\xff\xff\xff" + b"\0\0\0\x0c"
    claims = {"A2B1": bytes(table), "kTRC": b"curv" + huge, "desc": b"desc" + huge}
    profile = with_tags(printer("6CLR"), **claims, clrt=b"clrt" + huge, dscm=b"mluc" + huge)
    data = profile.data
    tracemalloc.start()
    findings = icc.check_conformance(icc.read_profile(data))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert {finding.tag for finding in findings} == {*claims, "clrt"}
    assert peak < 10 * len(data)
    with pytest.raises(SpecprofileError, match="tag 'dscm' needs"):
        profile.text("dscm")


def test_many_overlapping_tags_are_not_each_copied():
    rows = b"".join(struct.pack(">4sII", b"%04d" % i, 200 + i, 10**6) for i in range(1000))
    data = printer().data[:128] + struct.pack(">I", 1000) + rows + bytes(10**6)
    with pytest.raises(SpecprofileError, match="overlaps"):
        icc.read_profile(data)
