"""FindKinsol.cmake, on stand-ins for the headers of other builds of SUNDIALS."""

import subprocess

import pytest
from pages import ROOT

PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(User CXX)
find_package(Kinsol REQUIRED)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE Kinsol::Kinsol)
"""
# The comment is in the real header too, whatever the build.
CONFIG = """
#define SUNDIALS_VERSION_MAJOR {major}
/* Set if SUNDIALS is built with MPI support, then
 *     #define SUNDIALS_MPI_ENABLED 1
 */
#define SUNDIALS_MPI_ENABLED {mpi}
"""
USER = """
#include <mpi.h>
int main() {
    int started = 1;
    MPI_Initialized(&started);
    return started;
}
"""
WITHOUT_MPI = "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON"


def configure(folder, major, mpi, *options):
    for name, text in {
        "CMakeLists.txt": PROJECT,
        "user.cpp": USER,
        "include/sundials/sundials_config.h": CONFIG.format(major=major, mpi=mpi),
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    command = [
        *("cmake", "-S", folder, "-B", folder / "build", *options),
        f"-DCMAKE_MODULE_PATH={ROOT / 'tools/package'}",
        f"-DSUNDIALS_INCLUDE_DIR={folder / 'include'}",
    ]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_version_7_with_mpi_brings_its_header_and_library(tmp_path):
    assert configure(tmp_path, 7, 1).returncode == 0
    subprocess.run(["cmake", "--build", tmp_path / "build"], check=True)
    subprocess.run([tmp_path / "build/user"], check=True)


def test_a_missing_mpi_is_named(tmp_path):
    refusal = configure(tmp_path, 7, 1, WITHOUT_MPI)
    assert refusal.returncode != 0
    assert "built with MPI" in " ".join(refusal.stderr.split())


@pytest.mark.parametrize(("major", "mpi"), [(6, 1), (7, 0)])
def test_other_builds_need_no_mpi(tmp_path, major, mpi):
    assert configure(tmp_path, major, mpi, WITHOUT_MPI).returncode == 0
