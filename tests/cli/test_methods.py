"""Methods have names: they can be listed, chosen and watched."""
import subprocess
from pathlib import Path

import pytest

SECURE = ("check", "examples/delay.smv", "examples/od.hltl")
LEAKY = ("check", "examples/delay_leak.smv", "examples/od.hltl")
QUEUE = ("check", "examples/hardware/queue.v", "--reset", "rst", "--parameter", "WIDTH=1", "--property",
         "observational-determinism", "--low-in", "data_in when push & !full",
         "--low-out", "data_out when pop & !empty")
COPIES = """MODULE main IVAR i : word[8]; VAR a : word[8]; b : word[8];
    ASSIGN init(a) := 0ud8_0; init(b) := 0ud8_0; next(a) := a + i; next(b) := a;"""
HARD = """MODULE main VAR a : word[64]; b : word[64]; c : word[64]; small : boolean;
    INVARSPEC (a & b) * c + (a & !b) * c = a * c | small & !small"""


def test_the_manual_describes_each_method(run):
    manual = (run.root / "docs/methods.md").read_text()
    listed = run("methods").stdout
    for method in run.json("methods")["methods"]:
        assert f"| `{method['name']}` |" in manual and method["description"] in listed


@pytest.mark.parametrize("problem, method, verdict", [
    *((SECURE, method, "holds") for method in ("pdr", "bdd", "explicit", "automata")),
    *((LEAKY, method, "violated") for method in ("bmc", "pdr", "bdd", "automata", "lasso-bmc", "aligned-search"))])
def test_a_method_decides_alone_and_the_result_names_it(run, problem, method, verdict):
    result = run.json(*problem, "--method", method, "--stats")
    assert (result["verdict"], result["method"]) == (verdict, method)
    kinds = {one["name"]: one["kind"] for one in run.json("methods")["methods"]}
    assert {one["method"] for one in result["methods"] if kinds[one["method"]] != "product"} <= {method}


@pytest.mark.parametrize("prover", ["pdr", "case-split"])
@pytest.mark.parametrize("product", ["transfers", "stalls"])
def test_any_prover_runs_on_an_aligned_product(run, prover, product):
    result = run.json(*QUEUE, "--method", f"{prover},{product}")
    assert [result[key] for key in ("verdict", "method", "product", "certified")] == ["holds", prover, product, True]


@pytest.mark.parametrize("prover", ["houdini", "case-split", "k-induction"])
def test_any_prover_runs_on_the_self_composition(run, prover):
    Path("m.smv").write_text(COPIES)
    formula = "forall x. forall y. G (i[x] = i[y]) -> G (b[x] = b[y])"
    result = run.json("check", "m.smv", "-e", formula, "--method", prover)
    assert [result[key] for key in ("verdict", "method", "product")] == ["holds", prover, "self-composition"]


def test_a_method_that_is_left_out_does_not_run(run):
    result = run.json(*SECURE, "--without", "pdr,automata", "--without", "lasso-bmc", "--stats")
    assert result["verdict"] == "holds"
    assert not {"pdr", "automata", "lasso-bmc"} & {one["method"] for one in result["methods"]}


def test_a_method_that_does_not_apply_gives_no_verdict(run):
    result = run.json(*SECURE, "--method", "cegar")
    assert (result["verdict"], result["method"]) == ("unknown", None) and "--method" in result["advice"][0]


@pytest.mark.parametrize("options, message", [(("--method", "prd"), "there is no method 'prd'"),
                                              (("--method", "pdr", "--without", "pdr"), "both chosen and left out")])
def test_a_wrong_choice_is_refused(run, options, message):
    done = run(*SECURE, *options)
    assert done.returncode == 2 and message in done.stderr


def test_unknown_says_what_ran_what_is_large_and_what_to_try(run):
    Path("m.smv").write_text(HARD)
    result = run.json("check", "m.smv", "--timeout", 2)["specifications"][0]
    assert result["verdict"] == "unknown" and "Raise --timeout." in result["advice"]
    assert {"method": "lasso-bmc", "state": "stopped", "bound": 1} in result["methods"]
    assert result["cone"]["largest"] == [{"name": name, "bits": 64} for name in "abc"]
    shown = run(*SECURE, "--bound", 3).stdout
    assert "lasso-bmc: finished at bound 3" in shown and "For a proof, leave out --bound" in shown


def test_verbose_shows_the_methods_beside_the_result(run):
    done = run(*SECURE, "--method", "pdr,self-composition", "-v")
    assert done.stdout.startswith("holds") and "s  pdr on self-composition: answered" in done.stderr


@pytest.mark.parametrize("path, included, is_refused", [("provers/a.cpp", "sat/b.hpp", False),
                                                        ("sat/a.cpp", "provers/b.hpp", True),
                                                        ("loose.cpp", "sat/b.hpp", True)])
def test_the_build_lets_includes_run_one_way(run, path, included, is_refused):
    for name, text in ((path, f'#include "{included}"\n'), (included, "")):
        Path("tree", name).parent.mkdir(parents=True, exist_ok=True)
        Path("tree", name).write_text(text)
    done = subprocess.run(["cmake", f"-DSOLVERS={Path('tree').resolve()}", "-P", run.root / "cmake/stages.cmake"])
    assert (done.returncode != 0) == is_refused
