"""Proofs about programs on terms. Each true case has a faulty twin, which must not be proved."""
import re
import subprocess
from pathlib import Path

import pytest

SAME_END = "forall x. forall y. n[x] = n[y] & k[x] = k[y] -> G_{done} (done[x] & done[y] -> s[x] = s[y])"
SAME_WRITES = "forall x. exists y. G_{writes} (s[x] = s[y])"
ANY_WORD = "0: s := item, writes := !writes -> 0"
SIMULATION = ("check", "outer.smv", "inner.smv", "-e", SAME_WRITES, "--method", "lasso-simulation")
HASH = "0: i < n ? 1 : 9; 1: s := s + (s xor i), i := i + 1 -> 0"


def program(lines, width=32):
    """Lines are `N: TEST ? N : N` or `N: NAME := TERM, ... -> N`. Line 9 is the end."""
    def words(text):
        return re.sub(r"(?<!>> )\b\d+\b", lambda number: f"0ud{width}_{number[0]}", text)

    cases = {name: "" for name in ("pc", "i", "s", "t", "writes")}
    for at, line in (one.split(": ", 1) for one in lines.split("; ")):
        if " -> " in line:
            assignments, target = line.split(" -> ")
            for name, term in (one.split(" := ") for one in assignments.split(", ")):
                cases[name] += f"pc = {at} : {words(term)}; "
        else:
            test, branches = line.split(" ? ")
            target = f"({words(test)}) ? {branches}"
        cases["pc"] += f"pc = {at} : {target}; "
    word = f"unsigned word[{width}]"
    return f"""MODULE main IVAR item : {word}; coin : boolean; FROZENVAR n : {word}; k : {word};
        VAR pc : 0..9; writes : boolean; i : {word}; s : {word}; t : {word}; DEFINE done := pc = 9;
        ASSIGN init(pc) := 0; init(writes) := FALSE; init(i) := 0ud{width}_0; init(s) := i; init(t) := i;
        """ + "\n".join(f"next({name}) := case {own} TRUE : {name}; esac;" for name, own in cases.items())


def prove(run, models, sentence, *options):
    names = [f"m{place}.smv" for place in range(len(models))]
    for name, text in zip(names, models):
        Path(name).write_text(text)
    return run.json("check", *names, "-e", sentence, "--method", "product-program", "--jobs", "1", *options)


# The last program of each has a place where the fault goes.
CASES = {
    "a polynomial": (SAME_END, ["0: s := n * k -> 9", "0: i < n ? 1 : 9; 1: s := s + k FAULT, i := i + 1 -> 0"]),
    "counting down": (SAME_END, [
        "0: i < n ? 1 : 9; 1: s := s * 31 + k, i := i + 1 -> 0",
        "0: i := n -> 1; 1: i != 0 ? 2 : 9; 2: s := s * 31 + k FAULT, i := i - 1 -> 1"]),
    "another pace": (SAME_END, [
        HASH, "0: n - i >= 3 ? 1 : 4; 1: s := s + (s xor i) -> 2; 2: s := s + (s xor (i + 1)) -> 3; "
        "3: s := s + (s xor (i + 2)) FAULT, i := i + 3 -> 0; 4: i < n ? 5 : 9; "
        "5: s := s + (s xor i), i := i + 1 -> 4"]),
    "two loops for one": (SAME_END, [
        HASH, "0: i < n & i < k ? 1 : 2; 1: s := s + (s xor i), i := i + 1 -> 0; "
        "2: i < n ? 3 : 9; 3: s := s + (s xor i) FAULT, i := i + 1 -> 2"]),
    "a quotient": (SAME_END, [
        "0: i < n ? 1 : 9; 1: s := s + k / 7, i := i + 1 -> 0", "0: t := k / 7 -> 1; 1: s := t * n FAULT -> 9"]),
    "three runs": (
        "forall x. forall y. forall z. n[x] = n[y] & n[y] = n[z] & k[z] = k[x] - k[y] -> "
        "G_{done} (done[x] & done[y] & done[z] -> s[z] = s[x] - s[y])",
        ["0: i < n ? 1 : 9; 1: s := s + k * i FAULT, i := i + 1 -> 0"]),
    "termination": (
        "forall x. forall y. F_{done} (done[x] & done[y])",
        ["0: i < n ? 1 : 9; 1: t := item -> 2; 2: t != 0 ? 3 : 4; 3: t := (t >> 1) FAULT -> 2; 4: i := i + 1 -> 0"]),
    "ending together": (
        "forall x. forall y. n[x] = n[y] -> (F done[x] -> F done[y])",
        ["0: i != n ? 1 : 9; 1: i := i + 2 -> 0", "0: i != n ? 1 : 9; 1: i := i + 4 FAULT - 2 FAULT -> 0"]),
    "preludes": (
        "forall x. forall y. n[x] = n[y] -> <x> (!done[x] U (done[x] & <y> (!done[y] U (done[y] & s[x] = s[y]))))",
        [HASH, "0: i < n ? 1 : 9; 1: coin ? 2 : 3; 2: t := t -> 3; 3: s := s + (s xor i) FAULT, i := i + 1 -> 0"]),
    "a witness that divides": (SAME_WRITES, [ANY_WORD, "0: s := s + item * (3 FAULT), writes := !writes -> 0"]),
    "a witness that chooses early": (SAME_WRITES, [
        ANY_WORD, "0: t := item, i := item & 7 -> 1; 1: i != 0 ? 2 : 3; 2: i := i - 1 FAULT -> 1; "
        "3: s := s xor t, writes := !writes -> 0"]),
    "a witness that counts": (SAME_WRITES, [
        ANY_WORD, "0: coin ? 1 : 2; 1: i := i + 1 FAULT -> 0; 2: s := i, writes := !writes -> 0"]),
}


def models_of(name, width, fault=""):
    return [program(lines.replace(" FAULT", fault), width) for lines in CASES[name][1]]


@pytest.mark.parametrize("width", [6, 32, 64])
@pytest.mark.parametrize("name", CASES)
def test_it_is_proved_at_any_width_and_its_faulty_twin_is_not(run, name, width):
    proof = prove(run, models_of(name, width), CASES[name][0])
    assert (proof["verdict"], proof["method"], proof["certified"]) == ("holds", "product-program", True)
    assert prove(run, models_of(name, width, " + 1"), CASES[name][0])["verdict"] == "unknown"


@pytest.mark.parametrize("name", CASES)
def test_z3_accepts_the_proof(run, name):
    proof = prove(run, models_of(name, 6), CASES[name][0], "--certificate", "proof")
    assert proof["verdict"] == "holds" and [path.name for path in Path("proof").iterdir()] == ["proof.smt2"]
    answers = subprocess.run(["z3", "proof/proof.smt2"], capture_output=True, text=True).stdout.split()
    assert answers == ["unsat"] * Path("proof/proof.smt2").read_text().count("(check-sat)")


def test_z3_rejects_a_proof_that_has_lost_its_assumptions(run):
    run("check", "examples/programs/square.smv", "examples/programs/square.hltl", "--method", "product-program",
        "--certificate", "proof")
    script = re.sub(r"\(assert .*\n(?=\(assert)", "", Path("proof/proof.smt2").read_text())
    assert "sat" in subprocess.run(["z3", "-in"], input=script, capture_output=True, text=True).stdout.split()


def test_the_proof_is_in_the_json_and_the_report(run):
    result = run.json("check", "examples/programs/square.smv", "examples/programs/square.hltl", "--html", "proof.html")
    assert "sum[x] = i[x] * i[x]" in result["proof"]["invariant"][0] and result["proof"]["rankings"]
    assert "i[x] &lt;= n[x]" in Path("proof.html").read_text()


@pytest.mark.parametrize("declarations", [
    """FROZENVAR n : 0..1000; VAR i : 0..1000; s : 0..3000; DEFINE done := i >= n;
       ASSIGN init(i) := 0; init(s) := 0; next(i) := done | !coin ? i : i + 1; next(s) := done | !coin ? s : s + 3;""",
    """FROZENVAR n : signed word[32]; VAR i : signed word[32]; s : signed word[32]; DEFINE done := i >= n;
       ASSIGN init(i) := -0sd32_5; init(s) := 0sd32_0; next(i) := done | !coin ? i : i + 0sd32_1;
       next(s) := done | !coin ? s : s - i * n;""",
    """FROZENVAR n : word[32]; VAR i : word[32]; s : word[32]; DEFINE done := i = n; INIT i = 0ud32_0 & s = n * n
       TRANS case done | !coin : next(i) = i & next(s) = s; TRUE : next(i) = i + 0ud32_1 & next(s) = s + n; esac"""],
    ids=["ranges", "signed words", "constraints"])
def test_other_ways_to_write_a_program_are_proved_too(run, declarations):
    sentence = "forall x. forall y. n[x] = n[y] -> G_{done} (done[x] & done[y] -> s[x] = s[y])"
    assert prove(run, ["MODULE main IVAR coin : boolean; " + declarations], sentence)["verdict"] == "holds"


def test_a_last_round_that_does_the_work_of_several_is_kept_up_with(run):
    def hashing(rounds):
        steps = "".join(f"n{k + 1} := n{k} = 0ud32_0 ? n{k} : n{k} - 0ud32_1; "
                        f"h{k + 1} := n{k} = 0ud32_0 ? h{k} : (h{k} << 1) xor n{k}; " for k in range(rounds))
        return f"""MODULE main VAR n0 : word[32]; h0 : word[32]; DEFINE done := n0 = 0ud32_0; {steps}
            ASSIGN init(h0) := 0ud32_1; next(n0) := n{rounds}; next(h0) := h{rounds};"""

    sentence = "forall x. forall y. n0[x] = n0[y] -> G_{done} (done[x] & done[y] -> h0[x] = h0[y])"
    assert "3 rounds" in prove(run, [hashing(3), hashing(1)], sentence)["alignment"]


def test_a_multiplier_in_verilog_is_proved_against_the_operator(run):
    Path("times.v").write_text("""module times(input clk, rst, input [31:0] a, b,
        output reg [31:0] p, q, i, sum, output done);
        assign done = i == p;
        always @(posedge clk)
          if (rst) begin p <= a; q <= b; i <= 0; sum <= 0; end
          else if (!done) begin i <= i + 1; sum <= sum + q; end
        wire [31:0] product = p * q;
        endmodule""")
    result = run.json("check", "times.v", "--reset", "rst", "-e", "forall x. X G (done[x] -> sum[x] = product[x])",
                      "--timeout", "20")
    assert (result["verdict"], result["method"]) == ("holds", "product-program")


def test_an_inner_trace_that_can_get_stuck_is_no_witness(run):
    stuck = program("0: s := item, writes := !writes -> 0") + " INVAR s != 0ud32_77"
    assert prove(run, [program(ANY_WORD), stuck], SAME_WRITES)["verdict"] == "unknown"


@pytest.mark.parametrize("fault", ["1: t = 123456 ? 3 : 2", "1: i = 12 & t > 9 ? 3 : 2"], ids=["one value", "late"])
def test_simulation_finds_an_outer_run_that_no_inner_one_matches(run, fault):
    Path("outer.smv").write_text(program(ANY_WORD))
    Path("inner.smv").write_text(program(f"0: t := item -> 1; {fault}; "
                                         "2: s := t, writes := !writes, i := i + 1 -> 0; 3: t := 0 -> 2"))
    result = run.json(*SIMULATION, "--jobs", "1")
    assert (result["verdict"], result["method"]) == ("violated", "lasso-simulation")
    trace = result["traces"]["x"]
    written = [state["s"] for state in trace["states"]]
    written += [] if trace["loop"] is None else written[trace["loop"]:] * 13
    assert 123456 in written if "123456" in fault else written[13] > 9


def test_simulation_refutes_nothing_that_a_slow_inner_run_matches(run):
    Path("outer.smv").write_text(program(ANY_WORD))
    waits = "; ".join(f"{at}: t := t -> {at + 1}" for at in range(7))
    Path("inner.smv").write_text(program(waits + "; 7: s := item, writes := !writes -> 0"))
    result = run.json(*SIMULATION, "--timeout", "1")
    assert result["verdict"] == "unknown"
