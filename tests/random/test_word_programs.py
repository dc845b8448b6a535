"""Proofs on terms against the methods on bits, and against Z3."""
import os
import subprocess
from pathlib import Path

import pytest
from word_programs import Programs

FIRST, END = map(int, os.environ.get("HYPERSTRIDE_PROGRAMS", "0:60").split(":"))


@pytest.mark.parametrize("seed", range(FIRST, END))
def test_what_is_proved_on_terms_has_no_counterexample(run, seed):
    programs = Programs(seed)
    Path("first.smv").write_text(programs.smv(programs.first))
    Path("second.smv").write_text(programs.smv(programs.second))
    sentence = programs.sentence()
    models = ["first.smv"] + ["second.smv"] * (programs.first != programs.second and "exists z" not in sentence)
    question = ["check", *models, "-e", sentence, "--jobs", "1"]
    proof = run.json(*question, "--method", "product-program", "--timeout", "1", "--certificate", "proof",
                     "--without", "conjuncts")
    if proof["method"] != "product-program":
        return
    assert proof["verdict"] == "holds" and proof["certified"]
    on_bits = run.json(*question, "--without", "product-program", "--bound", "14", "--timeout", "1")
    assert on_bits["verdict"] != "violated"
    answers = subprocess.run(["z3", "proof/proof.smt2"], capture_output=True, text=True).stdout.split()
    assert set(answers) <= {"unsat"}
