import os
import re
import subprocess
from pathlib import Path

import pytest

CLIENT = """#include <hyperstride/hyperstride.hpp>
int main(int, char** argv) {
  const hyperstride::Result result = hyperstride::check(hyperstride::load({argv[1]}, argv[2]));
  return result.verdict == hyperstride::Verdict::Violated && result.traces.size() == 2 ? 0 : 1;
}
"""


def output_of(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_and_run_client(getting_the_library, *options):
    Path("client").mkdir()
    Path("client/main.cpp").write_text(CLIENT)
    Path("client/CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.25)
project(client CXX)
{getting_the_library}
add_executable(client main.cpp)
target_link_libraries(client PRIVATE hyperstride::hyperstride)
""")
    output_of("cmake", "-S", "client", "-B", "client/build", "-G", "Ninja", *options)
    output_of("cmake", "--build", "client/build", "--parallel", os.cpu_count())
    output_of("client/build/client", "examples/delay_leak.smv", "examples/od.hltl")


@pytest.fixture
def package(run):
    output_of("cpack", "--config", run.binary.parent / "CPackConfig.cmake", "-B", Path.cwd())
    return next(Path().glob("hyperstride_*.deb"))


def test_the_package_works_outside_the_checkout(package):
    assert "yosys" in output_of("dpkg-deb", "--field", package, "Recommends")
    output_of("dpkg-deb", "--extract", package, "root")
    usr = Path("root/usr").resolve()
    needs_buddy = b"libbdd" in subprocess.run(["ldd", usr / "bin/hyperstride"], capture_output=True).stdout
    assert ("libbdd0c2" in output_of("dpkg-deb", "--field", package, "Depends")) == needs_buddy
    examples = usr / "share/doc/hyperstride/examples"
    assert output_of(usr / "bin/hyperstride", "--version").startswith("hyperstride 1.")
    assert output_of(usr / "bin/hyperstride", "check", "delay.smv", "od.hltl", cwd=examples).startswith("holds")
    assert "slang" in output_of(usr / "bin/hyperstride-install-yosys", "--help")
    assert (usr / "share/hyperstride/yosys.mjs").exists()
    page = subprocess.run(["man", "--warnings", "-l", next(usr.glob("share/man/man1/*"))], capture_output=True)
    assert page.returncode == 0 and page.stderr == b""
    completing = 'source "$0"; COMP_WORDS=(hyperstride check --engine ex); COMP_CWORD=3; _hyperstride'
    assert output_of("bash", "-c", completing + '; echo "${COMPREPLY[@]}"',
                     usr / "share/bash-completion/completions/hyperstride") == "exact expansion\n"


def test_a_client_finds_the_installed_library(run):
    output_of("cmake", "--install", run.binary.parent, "--prefix", Path.cwd() / "prefix")
    build_and_run_client("find_package(hyperstride 1.0 REQUIRED)", f"-DCMAKE_PREFIX_PATH={Path.cwd() / 'prefix'}")


def test_a_client_builds_the_library_as_fetched_content(run):
    # With this checkout as the source, and the flags of the build under test, the compiler's cache has every object.
    cache = (run.binary.parent / "CMakeCache.txt").read_text()
    shared = re.findall(r"^(?:HYPERSTRIDE_WERROR|CMAKE_BUILD_TYPE|CMAKE_CXX_COMPILER_LAUNCHER):.*", cache, re.M)
    build_and_run_client(f"""include(FetchContent)
FetchContent_Declare(hyperstride SOURCE_DIR "{run.root}")
FetchContent_MakeAvailable(hyperstride)""", "-DCMAKE_CXX_FLAGS_RELEASE=-O2 -DNDEBUG", *(f"-D{line}" for line in shared))
