# Shared by the scripts beside it and by CI. Everything that it prints goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ cmake ninja-build ccache libcadical-dev libbdd-dev libboost-program-options-dev libfmt-dev
  nlohmann-json3-dev yosys)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev python3-pytest cadical depqbf z3 berkeley-abc graphviz
  chromium iverilog slurmctld slurmd slurm-client git dpkg-dev file man-db)

# Installs those of the given Debian packages that are missing.
need() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# build DIRECTORY TARGET [CMAKE OPTION...]: silent unless it fails or has real work to do.
build() {
  local directory=$root/$1 target=$2 log
  shift 2
  mkdir -p "$directory"
  if [[ ! -f $directory/build.ninja || $# -gt 0 ]]; then
    [[ -f $directory/build.ninja ]] || echo "Building in $directory; the first time takes a few minutes" >&2
    log=$(flock "$directory/.lock" cmake -S "$root" -B "$directory" -G Ninja -DCMAKE_BUILD_TYPE=Release \
      -DCMAKE_CXX_COMPILER_LAUNCHER=ccache "$@" 2>&1) || { echo "$log" >&2; return 1; }
  fi
  log=$(flock "$directory/.lock" cmake --build "$directory" --target "$target" --parallel "$(nproc)" 2>&1) || { echo "$log" >&2; return 1; }
}

# Installs the Yosys with slang into build, where it can. After a failure it does not try again by itself.
try_slang() {
  local failed=$root/build/yosys/failed
  [[ -x $root/build/yosys/yosys || -e $failed || -n ${HYPERSTRIDE_YOSYS:-} ]] && return
  echo "Installing a Yosys with slang" >&2
  mkdir -p "$root/build/yosys"
  [[ -n $(command -v micromamba mamba conda npm) ]] || need npm || true
  flock "$root/build/yosys" timeout 900 "$root/scripts/install-yosys" </dev/null && return
  touch "$failed"
  echo "Going on with Debian's Yosys, which reads less SystemVerilog; scripts/install-yosys tries again." >&2
}
