"""The manual is true: its commands and code run, and its references are whole."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import lutgen
import specprofile
from specprofile.cli import make_app

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """An empty home and working folder, with a photograph in it."""
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    subprocess.run([sys.executable, ROOT / "profiles/demo_image.py", "photo.png"], check=True)
    return tmp_path


def test_the_tutorial_runs(desk, cli, needs):
    needs(sys.platform != "win32", "a system that installs profiles into the home folder")
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        program, *words = shlex.split(line)
        result = cli(*words)
        assert (program, result.code) == ("specprofile", 0), f"{line}\n{result.err}{result.out}"
    for name in ("lustre.html", "proof.png", "print.tif", "gloss.icc"):
        assert (desk / name).stat().st_size > 10_000


def test_the_python_examples_run(desk):
    shutil.copytree(ROOT / "profiles", desk / "profiles")
    for code in blocks("python.md", "python"):
        exec(code, {})
    assert (desk / "separated.tif").exists()


@pytest.mark.parametrize("package", [specprofile, lutgen])
def test_every_exported_name_exists_and_is_described(package):
    page = (DOCS / "python.md").read_text("utf-8")
    for name in package.__all__:
        assert getattr(package, name).__doc__
        assert f"`{name}" in page


def test_every_command_and_option_has_help(cli):
    for name, command in typer.main.get_command(make_app()).commands.items():
        assert command.help, name
        assert [p.name for p in command.params if not p.help] == [], name
        assert cli(name, "--help").code == 0


def test_the_command_reference_is_current():
    made = runpy.run_path(DOCS / "make_commands.py")["reference"]()
    assert (DOCS / "commands.md").read_text("utf-8") == made, "run docs/make_commands.py"


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "profiles/README.md", *DOCS.glob("*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                slugs = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
                assert anchor in slugs, (page.name, file, anchor)


def test_help_loads_no_heavy_library():
    code = "import sys, specprofile.cli as c; c.make_app(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    )
    assert not {"colour", "matplotlib", "scipy", "pyvips"} & set(loaded.stdout.split())
