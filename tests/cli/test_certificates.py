import subprocess
from pathlib import Path

import pytest


def abc(script):
    return subprocess.run(["berkeley-abc", "-c", script], capture_output=True, text=True).stdout


def is_inductive(path):
    return ("are equivalent" in abc(f"read {path}; ind -F 2 -v")
            and "No output asserted" in abc(f"read {path}; bmc3 -F 1"))


@pytest.mark.parametrize("problem", [
    ("examples/delay.smv", "examples/od.hltl"), ("examples/delay.smv", "-e", "forall x. F G pc[x] = 3"),
    ("examples/delay.smv", "-e", "forall x. exists y. G out[x] = out[y]")])
def test_the_witness_is_inductive_where_the_model_is_not(run, problem):
    result = run.json("check", *problem, "--certificate", "proofs/new")
    assert (result["verdict"], result["certified"]) == ("holds", True)
    assert is_inductive("proofs/new/witness.aig") and not is_inductive("proofs/new/model.aig")
    assert "Property proved" in abc("read proofs/new/model.aig; pdr")
    headers = [Path("proofs/new", name).read_bytes().split()[2:5] for name in ("model.aig", "witness.aig")]
    assert headers[0] == headers[1]


def test_the_result_says_whether_the_proof_was_checked(run):
    assert "proof checked" in run("check", "examples/delay.smv", "-e", "forall x. G out[x] < 4").stdout
    done = run("check", "examples/procedure_any.kripke", "examples/unbounded_time.hltl", "--certificate", "none")
    assert "proof not checked" in done.stdout and "no certificate is written" in done.stderr
    assert done.returncode == 0 and not Path("none").exists()


def test_each_specification_gets_a_folder(run):
    Path("m.smv").write_text("MODULE main VAR a : boolean; ASSIGN init(a) := TRUE; next(a) := a; "
                             "INVARSPEC !a LTLSPEC G a")
    run("check", "m.smv", "--certificate", "proofs")
    assert sorted(map(str, Path("proofs").rglob("*.aig"))) == ["proofs/2/model.aig", "proofs/2/witness.aig"]


def test_a_model_is_never_overwritten(run):
    Path("model.aig").write_text("aig 1 0 1 0 0\n2\n")
    assert "would overwrite" in run("check", "model.aig", "-e", "forall x. G !l0[x]", "--certificate", ".").stderr
    assert Path("model.aig").read_text() == "aig 1 0 1 0 0\n2\n"
