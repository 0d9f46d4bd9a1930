"""The wheel holds all that it needs."""

import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from zipfile import ZipFile

import pytest
from pages import ROOT

BUILD = Path(os.environ.get("TARRY_BUILD", ROOT / "build"))

pytestmark = pytest.mark.skipif(
    not Path("/etc/debian_version").exists(), reason="needs Debian's licence files"
)


def test_it_is_a_manylinux_wheel_with_the_licences_of_its_libraries():
    (wheel,) = BUILD.glob("wheel/*.whl")
    assert "manylinux" in wheel.name
    with ZipFile(wheel) as archive:
        names = archive.namelist()
        licences = {
            Path(name).name: archive.read(name).decode()
            for name in names
            if "/licenses/" in name and not name.endswith("/")
        }
    held = re.findall(r"tarry\.libs/(lib[a-z]+)", "\n".join(names))
    assert set(held) == {"libfmt", "libsundials"}
    compiled_in = ["libeigen3", "libspectra", "nlohmann-json3", "libcli11", "pybind11"]
    for library in held + compiled_in:
        assert "Copyright" in licences[f"{library}.txt"]
    assert {"LICENSE", "MPL-2.0"} <= set(licences)


def test_it_runs_where_the_systems_fmt_and_kinsol_cannot_be_loaded(tmp_path):
    """The loader stops at the first file of a library's name, and these are empty."""
    linked = subprocess.check_output(["ldd", BUILD / "tarry"], text=True)
    for name in re.findall(r"(lib(?:fmt|sundials)\S*) =>", linked):
        (tmp_path / name).touch()

    def status_of(*command):
        settings = os.environ | {"LD_LIBRARY_PATH": str(tmp_path)}
        return subprocess.run(
            command, cwd=tmp_path, env=settings, capture_output=True, check=False
        ).returncode

    command = Path(sysconfig.get_path("scripts")) / "tarry"
    assert status_of(BUILD / "tarry", "--version") != 0
    assert status_of(command, "run", "threshold") == 0
    script = "import tarry; assert len(tarry.run('threshold')['rest'].special) == 4"
    assert status_of(sys.executable, "-c", script) == 0
