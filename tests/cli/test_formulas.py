"""Formulas whose verdict must not depend on names, layout or the bound's bookkeeping."""
from pathlib import Path

import pytest

MODELS = {
    "namesake": """VAR n : unsigned word[2]; x : unsigned word[1]; IVAR go : boolean; FAIRNESS go
        ASSIGN x := 0ud1_0; init(n) := 0ud2_0; next(n) := go ? n + 0ud2_2 : n;""",
    "quoted": """VAR "p q" : boolean; "p  q" : boolean; "r--s" : boolean; "r--t" : boolean; v : boolean;
        ASSIGN "p q" := FALSE; "r--s" := FALSE;""",
    "ring": "VAR n : 0..2; ASSIGN init(n) := 0; next(n) := (n + 1) mod 3;",
    "blink": "VAR a : boolean; b : boolean; ASSIGN init(a) := FALSE; next(a) := !a;",
    "bits": "VAR " + "".join(f"v{i} : boolean; " for i in range(20)),
}
EACH_RECURS = " & ".join(f"(G F v{i}[x] -> F v{i}[x])" for i in range(20))
EACH_IS_COPIED = " & ".join(f"G (v{i}[x] <-> X v{i}[y])" for i in range(20))


def model(name):
    Path(name + ".smv").write_text("MODULE main\n" + MODELS[name])
    return name + ".smv"


@pytest.mark.parametrize("name, formula, verdict", [
    ("namesake", "forall x. forall y. G_{n[x], n[y]} (n[x] = n[y])", "holds"),
    ("namesake", "exists x. X_{n[x]} (n[x] = 0)", "violated"),
    ("quoted", 'forall x. forall y. ("p q" when v)[x] = ("p  q" when v)[y]', "violated"),
    ("quoted", 'forall x. forall y. ("r--s" when v)[x] = ("r--t" when v)[y]', "violated"),
    ("quoted", 'forall x. forall y. ("p q" when v)[x] = ("r--s" -- Never true.\n when v)[y]', "holds"),
    ("quoted", 'Forall A . Forall B . E t . G ("p  q"[A][t] = "p q"[B][t])', "violated"),
    ("blink", "Forall A . Exists B . A t . F (a[A][t] & b[B][t])", "holds"),
    ("blink", "Exists A . Forall B . E t . G (a[A][t] -> b[B][t])", "violated"),
    ("blink", "Forall A . Forall B . A t . E u . G (a[A][t] = a[B][u])", "holds"),
    ("bits", "forall x. " + EACH_RECURS, "holds"),
    ("bits", f"forall x. {EACH_RECURS} & (G F v3[x] -> F G v3[x])", "violated"),
    ("bits", "forall x. exists y. " + EACH_IS_COPIED, "holds"),
    ("bits", "forall x. exists y. G (v0[y] <-> v0[x]) & G (v0[y] <-> v1[x])", "violated")])
def test_verdicts(run, name, formula, verdict):
    assert run.json("check", model(name), "-e", formula, "--timeout", 100)["verdict"] == verdict


@pytest.mark.parametrize("body", ["n[x] = 0 & O n[x] = 2", "Y Y Y Y n[x] = 2"])
def test_a_bound_counts_states_of_the_model_and_not_of_past_operators(run, body):
    result = run.json("check", model("ring"), "-e", f"forall x. F G !({body})", "--bound", 3)
    assert result["verdict"] == "violated" and result["bound"] <= 3


def test_a_past_operator_takes_a_name_that_is_a_keyword_elsewhere(run):
    Path("m.kripke").write_text('AP: "in"\nInit: 0\n--BODY--\nState: 0 {0}\n0\n--END--\n')
    assert run.json("check", "m.kripke", "-e", "forall x. X G Y in[x]")["verdict"] == "holds"


@pytest.mark.parametrize("formula, verdict", [("forall x. exists y. G b[x] -> F b[y]", "violated"),
                                              ("exists x. forall y. G b[x] & F b[y]", "holds")])
def test_replay_agrees_with_check_where_the_inner_model_has_no_trace(run, formula, verdict):
    Path("none.smv").write_text("MODULE main VAR b : boolean; FAIRNESS FALSE")
    question = (model("blink"), "none.smv", "-e", formula)
    Path("saved.json").write_text(run("check", *question, "--json").stdout)
    assert f'"{verdict}"' in Path("saved.json").read_text()
    assert run.json("replay", *question, "saved.json")["reproduced"]


def test_an_index_with_two_readings_earns_a_warning(run):
    Path("m.smv").write_text("MODULE main VAR x : 0..1; r : array 0..1 of boolean;")
    assert "this is the trace 'x'" in run("check", "m.smv", "-e", "forall x. G_{r[x]} r[0][x]").stderr
