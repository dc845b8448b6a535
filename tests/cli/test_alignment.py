import json
import subprocess
import sys
from pathlib import Path

import pytest

from test_certificates import is_inductive


def generated(run, family, size):
    """The files of the sound case, and those of the faulty one."""
    subprocess.run([sys.executable, "-B", run.root / "benchmarks" / "generate.py", ".", "--family", family,
                    "--sizes", str(size)], check=True)
    cases = map(json.loads, Path("suite.jsonl").read_text().splitlines())
    return [[*case["models"], case["formula"]] for case in cases]


@pytest.mark.parametrize("family, size, says", [
    ("ring", 32, "start together"), ("square", 8, "start together"), ("checksum", 16, "start together"),
    ("widener", 16, "start together"), ("join", 8, "start together"), ("euclid", 16, "start together"),
    ("unrolling", 10, "ratio 1:3"), ("blinding", 16, "inner runs choose")])
def test_wide_words_are_proved_and_their_faults_found(run, family, size, says):
    sound, faulty = generated(run, family, size)
    result = run.json("check", *sound, "--without", "product-program")
    assert (result["verdict"], result["certified"]) == ("holds", True)
    assert says in result.get("alignment", says)
    assert run("check", *faulty).returncode == 1


@pytest.mark.parametrize("family", ["widener", "checksum", "blinding"])
def test_the_witness_of_an_aligned_proof_is_inductive(run, family):
    done = run("check", *generated(run, family, 8)[0], "--certificate", "proof")
    assert "In the proof, " in done.stdout
    assert is_inductive("proof/witness.aig") and not is_inductive("proof/model.aig")


def test_a_comparison_sets_the_search_beside_an_aligned_proof(run):
    result = run.json("check", *generated(run, "ring", 8)[0], "--engine", "compare", "--bound", 3)
    assert [engine["verdict"] for engine in result["engines"].values()] == ["unknown", "holds"] and result["alignment"]


def test_a_bound_reaches_a_fault_that_needs_a_full_queue(run):
    result = run.json("check", *generated(run, "depth_of_ring", 20)[1], "--bound", 60)
    assert result["verdict"] == "violated" and 20 < result["bound"] <= 60


def test_three_runs_with_two_stutter_sets_and_two_conclusions(run):
    Path("m.smv").write_text("""MODULE main IVAR wait : boolean; FROZENVAR step : word[16];
      VAR n : word[16]; m : word[16]; odd : boolean;
      ASSIGN init(n) := 0ud16_0; next(n) := wait ? n : n + step; init(m) := step; next(m) := wait ? m : m + step;
      init(odd) := FALSE; next(odd) := odd xor !wait; FAIRNESS !wait""")
    result = run.json("check", "m.smv", "-e", "forall x. forall y. forall z. step[x] = step[z] & step[y] = step[z] & "
                      "G (wait[x] = wait[z]) -> G_{odd} (n[x] = n[y]) & G_{odd} (m[z] = m[y])")
    assert (result["verdict"], result["certified"]) == ("holds", True)


@pytest.mark.parametrize("family, size", [("depth_of_ring", 12), ("euclid", 16), ("blinding", 8)])
def test_one_core_gives_the_same_counterexample_in_every_run(run, family, size):
    faulty = generated(run, family, size)[1]
    first, *later = (run.json("check", *faulty, "--jobs", 1)["traces"] for _ in range(3))
    assert later == [first, first]


def test_the_table_of_times_by_depth_has_every_cell(run):
    done = subprocess.run([sys.executable, "-B", run.root / "benchmarks" / "depth.py", "--bits", "2", "--repeats", "1",
                           "--timeout", "120"], capture_output=True, text=True, check=True)
    assert [float(row.split("|")[2]) > 0 for row in done.stdout.splitlines()[2:]] == [True] * 3


def test_the_table_of_times_by_width_has_every_cell(run):
    done = subprocess.run([sys.executable, "-B", run.root / "benchmarks" / "scaling.py", "--match", "checksum",
                           "--timeout", "60"], capture_output=True, text=True, check=True)
    row = next(line for line in done.stdout.splitlines() if "checksum" in line)
    assert row.count("/") == 4 and "-" not in row
