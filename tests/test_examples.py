"""The programs in examples/ give the answers that they promise."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def output_of(*command):
    return subprocess.check_output([str(part) for part in command], text=True, cwd=ROOT)


def test_both_pricings_find_the_fractional_chromatic_number_of_myciel5():
    lines = output_of(sys.executable, "examples/fractional_colouring.py").splitlines()
    assert [float(line.split()[1]) for line in lines] == [pytest.approx(969581 / 272890)] * 2


def test_the_auction_finds_winners_and_prices(service):
    assert output_of(sys.executable, "examples/auction.py", service.url).splitlines() == [
        "revenue 180 (optimal)",
        "east bids 75 and pays 65",
        "west bids 60 and pays 50",
        "centre bids 45 and pays 35",
    ]


def test_the_c_library_installs_alone_for_c_and_cpp(tmp_path):
    library, program, prefix = tmp_path / "library", tmp_path / "program", tmp_path / "prefix"
    # Unoptimised, since only the packaging is in question.
    output_of("cmake", "-S", "native", "-B", library, "-DCMAKE_BUILD_TYPE=None")
    output_of("cmake", "--build", library, "--parallel", "2")
    output_of("cmake", "--install", library, "--prefix", prefix)
    assert [header.name for header in (prefix / "include").iterdir()] == ["ddsolve.h"]

    output_of("cmake", "-S", "examples/c", "-B", program, f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", program)
    expected = "ok: value 13, bound 13, vertices 1 4\n"
    assert output_of(program / "heaviest_set") == expected

    if not shutil.which("c++"):
        pytest.skip("the C example works; its C++ build needs a C++ compiler")
    source = ["-x", "c++", "examples/c/heaviest_set.c", "-x", "none", f"-I{prefix}/include"]
    output_of("c++", *source, *prefix.rglob("libddsolve.a"), "-pthread", "-o", program / "cpp")
    assert output_of(program / "cpp") == expected
