# shellcheck shell=bash
# What the set-up, test and CI scripts share.

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo. Run as root, then try again: $*" >&2
    return 1
  fi
}

# Installs those of the named packages that are missing. With none missing it needs neither root nor a network.
install_missing() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt, so nothing is installed. Going on in the hope that it has its own" \
      "versions of: $*. docs/installing.md names them for other systems." >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}"
  # One broken source in the list should not stop packages that come from another.
  as_root apt-get update || echo "Could not refresh the package lists; trying those at hand." >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "${missing[@]}"
}

# What building the program needs, apart from SUNDIALS.
install_build_packages() {
  install_missing g++ cmake ninja-build libeigen3-dev libspectra-dev nlohmann-json3-dev libcli11-dev libfmt-dev
}

# Unpacks Debian's SUNDIALS into the folder $1. Installing it would bring MPI, PETSc and Fortran, which KINSOL
# does not need. Fails if it cannot be used so, as when its headers include those of MPI.
unpack_sundials() {
  [[ -d $1/usr ]] && return
  mkdir -p "$1"
  if (cd "$1" && { apt-get download libsundials-dev || { as_root apt-get update && apt-get download libsundials-dev; }; }) &&
    dpkg-deb --extract "$1"/libsundials-dev_*.deb "$1" &&
    grep -q '^#define SUNDIALS_VERSION_MAJOR 6' "$1/usr/include/sundials/sundials_config.h"; then
    return
  fi
  rm -rf "$1"
  return 1
}

# Builds build/tarry. Arguments go to CMake.
build_program() {
  # CMake reads this only for a new build folder, so one that was made by hand keeps its generator.
  if command -v ninja >/dev/null; then
    export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
  fi
  cmake -S . -B build "$@"
  cmake --build build --target tarry --parallel "$(job_count)"
}

# Installs into the virtual environment build/venv, which is made if need be. Arguments go to pip.
install_python_packages() {
  if [[ ! -x build/venv/bin/pip ]]; then
    install_missing python3-venv
    python3 -m venv build/venv
  fi
  build/venv/bin/pip install --quiet --no-compile "$@"
}

# One job for each core, but no more than memory allows: a compiler needs up to 1.5 GiB for Eigen's solvers.
job_count() {
  local -r kib_per_job=1500000
  local jobs kib
  jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  kib=$(awk '/^MemAvailable:/ {print $2}' /proc/meminfo 2>/dev/null || true)
  if [[ -n $kib ]] && ((kib / kib_per_job < jobs)); then
    jobs=$((kib / kib_per_job))
  fi
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((jobs > 0 ? jobs : 1))}"
}
