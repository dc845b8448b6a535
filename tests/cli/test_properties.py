from pathlib import Path

import pytest

OD = "observational-determinism"
STILL = "VAR o : boolean; ASSIGN init(o) := FALSE; next(o) := o;"
COPY = "VAR o : boolean; ASSIGN init(o) := FALSE; next(o) := h;"


def check(run, model, name, *options):
    Path("m.smv").write_text("MODULE main " + model)
    return run.json("check", "m.smv", "--property", name, "--lockstep", "--low-out", "o", *options)


@pytest.mark.parametrize("model, compared, why, verdict", [
    ("IVAR h : boolean;", "always", "free choices", "holds"),
    ("VAR h : boolean; INIT !h", "always", "free choices", "holds"),
    ("IVAR i : boolean; VAR g : boolean; h : boolean; ASSIGN next(g) := i; next(h) := g; init(g) := TRUE;",
     "always", "free choices", "holds"),
    ("VAR h : boolean; p : boolean; TRANS next(p) = (p xor h)", "always", "free choices", "holds"),
    ("FROZENVAR h : boolean;", "at start", "never changes", "holds"),
    ("VAR h : boolean; TRANS next(h) = h", "at start", "never changes", "holds"),
    ("VAR h : boolean; TRANS next(h) = !h", "both", "leaves it open", "holds"),
    ("FROZENVAR s : boolean; VAR h : boolean; TRANS next(h) = s", "both", "leaves it open", "violated"),
    ("VAR s : 0..2; h : boolean; ASSIGN next(s) := (s + 1) mod 3; INVAR h = (s = 0)", "both", "open", "violated")])
def test_the_result_says_how_a_name_was_read(run, model, compared, why, verdict):
    result = check(run, model + " " + COPY, OD, "--low-in", "h")
    assert (result["verdict"], result["readings"][0]["compared"]) == (verdict, compared)
    assert why in result["readings"][0]["why"]


def test_the_user_can_choose_the_reading(run):
    model = "FROZENVAR s : boolean; VAR h : boolean; TRANS next(h) = s " + COPY
    assert check(run, model, OD, "--low-in", "h always")["verdict"] == "holds"
    assert check(run, "IVAR h : boolean; " + COPY, OD, "--low-in", "h  at start")["verdict"] == "violated"
    assert "both" in check(run, model, OD, "--low-in", "h always, h* at start")["error"]["message"]
    text = run("check", "m.smv", "--property", OD, "--low-in", "h", "--low-out", "h").stdout
    assert "--low-in h: at start (an output too)" in text


@pytest.mark.parametrize("model, options, purged", [
    ("FROZENVAR h : -2..2;", (), "h[y] = 0"), ("FROZENVAR h : {-1, 1};", (), "h[y] = -1"),
    ("FROZENVAR h : 0..7; INIT h > 4", (), "h[y] = 5"), ("FROZENVAR h : boolean; INIT h", (), "h[y]"),
    ("FROZENVAR h : {a, b, 3}; INIT h = b", (), "h[y] = b"),
    ("IVAR h : 0..3;", ("--assume", "G h > 1"), "G (h[y] = 2)"),
    ("FROZENVAR h : array 0..1 of 0..1; INIT h[0] != h[1]", (), "h[y][0] = 0 & h[y][1] = 1"),
    ("FROZENVAR h : word[64]; INIT h[63:63] = 0ub_1", (), "h[y] = 0ub_1" + "0" * 63),
    ("VAR h : boolean; TRANS next(h) = !h", (), "!h[y]")])
def test_a_purged_secret_takes_a_value_that_the_model_allows(run, model, options, purged):
    result = check(run, model + " " + STILL, "noninterference", "--high-in", "h", *options)
    assert (result["verdict"], result["formula"]) == ("holds", f"forall x. exists y. {purged} & G (o[x] = o[y])")


def test_each_reading_of_a_secret_has_its_own_purged_run(run):
    model = "VAR h : 0..2; INIT h < 2 TRANS next(h) = 1 | h = 0 & next(h) = 2 DEFINE o := h = 2;"
    result = check(run, model, "noninterference", "--high-in", "h")
    assert result["verdict"] == "violated" and "G (h[y] = 1)" in result["formula"] and "h[y2] = 0" in result["formula"]


def test_the_lack_of_a_purged_run_is_named(run):
    result = check(run, "VAR h : boolean; TRANS next(h) = !h " + STILL, "noninterference", "--high-in", "h always")
    assert result["status"] == 2 and "there is no purged run" in result["error"]["message"]
