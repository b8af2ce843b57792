"""Time and memory of reading: ordinary files, files at the limits, and files beyond them.

    python benchmarks/reading.py [DATA_FOLDER]

Each file is read in a process of its own, under a cap on memory and CPU time (Linux only).
"""

import io
import resource
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from specprofile import icc
from specprofile.errors import SpecprofileError
from specprofile.measurements import read_measurements

MEMORY_CAP, CPU_CAP = 2 * 2**30, 60
MB = 2**20


def cgats(patches: int, bands: int) -> bytes:
    fields = " ".join(f"nm{380 + 350 * i / (bands - 1):.2f}" for i in range(bands))
    rows = "".join(f"{i} {i % 101} 0 0 100{' 0.5123' * bands}\n" for i in range(patches))
    return (
        f"CGATS.17\nBEGIN_DATA_FORMAT\nSAMPLE_ID CMYK_C CMYK_M CMYK_Y CMYK_K {fields}\n"
        f"END_DATA_FORMAT\nBEGIN_DATA\n{rows}END_DATA\n"
    ).encode()


def cxf(patches: int) -> bytes:
    spectrum = f'<ReflectanceSpectrum ColorSpecification="s">{"0.5 " * 36}</ReflectanceSpectrum>'
    return (
        f"<CxF>{f'<Object><ColorValues>{spectrum}</ColorValues></Object>' * patches}"
        '<ColorSpecification Id="s"><WavelengthRange StartWL="380" Increment="10"/>'
        "</ColorSpecification></CxF>"
    ).encode()


def entities() -> bytes:
    nested = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return f'<!DOCTYPE CxF [<!ENTITY e0 "ink">{nested}]><CxF>&e9;</CxF>'.encode()


def packed_tag() -> bytes:
    packer = zlib.compressobj(1)
    packed = b"".join(packer.compress(b" " * MB) for _ in range(400)) + packer.flush()
    return icc.write_profile(
        icc.Profile("prtr", "CMYK", "Lab", {"CxF ": b"ZXML" + bytes(8) + packed})
    )


def packed_workbook() -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", b" " * (300 * MB))
    return file.getvalue()


CASES: dict[str, Callable[[], bytes]] = {
    "CGATS, 10,000 patches of 36 bands": lambda: cgats(10_000, 36),
    "CGATS, 100,000 patches of 36 bands": lambda: cgats(100_000, 36),
    "CGATS, 36,000 patches of 1,000 bands": lambda: cgats(36_000, 1000),
    "CxF3, 100,000 patches of 36 bands": lambda: cxf(100_000),
    "CGATS, 1,000,000 patches": lambda: cgats(1_000_000, 16),
    "CGATS, 100,000 bands": lambda: cgats(10, 100_000),
    "CSV, 10,000,000 patches": lambda: b"L,a,b\n" + b"50,0,0\n" * 10_000_000,
    "250 MB of line ends": lambda: b"\n" * (250 * MB),
    "250 MB in one line": lambda: b"1," * (125 * MB),
    "100 lines of 2 MB": lambda: (b"1," * MB + b"\n") * 100,
    "100 lines of 2 MB as CGATS rows": lambda: cgats(1, 36).replace(
        b"END_DATA\n", (b'"a" ' * (MB // 2) + b"\n") * 100 + b"END_DATA\n"
    ),
    "XML entities, nested nine deep": entities,
    "XML, 50,000,000 elements": lambda: b"<CxF>" + b"<a/>" * 50_000_000,
    "Profile tag that unpacks to 400 MB": packed_tag,
    "xlsx that unpacks to 300 MB": packed_workbook,
}


def read_under_caps(path: str) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP, CPU_CAP))
    warnings.simplefilter("ignore")
    start = time.process_time()
    try:
        outcome = f"read {len(read_measurements(path)):,}"
    except SpecprofileError as error:
        outcome = "refused: " + str(error).partition(": ")[2][:50]
    # Unlike ru_maxrss, this peak is not inherited from the parent.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) >> 10
    print(f"{time.process_time() - start:6.2f} s {peak:5} MB  {outcome}")


def report(name: str, path: Path) -> bool:
    done = subprocess.run(
        [sys.executable, __file__, "--read", str(path)], capture_output=True, text=True
    )
    failure = f"FAILED with status {done.returncode} {done.stderr[-100:].strip()}"
    print(f"{name:40}{done.stdout.rstrip() or failure}", flush=True)
    return done.returncode == 0


def main(data: Path) -> None:
    real = [data / "charts/FOGRA51_Spectral.txt", data / "dialects/p800-rgb.mxf"]
    passed = [report(path.name, path) for path in real if path.exists()]
    with tempfile.TemporaryDirectory() as folder:
        for name, make in CASES.items():
            (path := Path(folder) / "case").write_bytes(make())
            passed.append(report(name, path))
    sys.exit(not all(passed))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--read"]:
        read_under_caps(sys.argv[2])
    else:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
