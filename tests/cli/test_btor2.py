from itertools import product
from pathlib import Path

import pytest

WIDTH = 3
ONES = 2 ** WIDTH - 1


def signed(n):
    return n - 2 ** WIDTH if n > ONES // 2 else n


def overflows(n):
    return signed(n & ONES) != n


def quotient(a, b):
    """As SMT-LIB defines it for a zero divisor too."""
    return (1 if a < 0 else -1) if b == 0 else int(a / b)


WORDS = {"and": int.__and__, "or": int.__or__, "xor": int.__xor__, "nand": lambda a, b: ~(a & b),
         "nor": lambda a, b: ~(a | b), "xnor": lambda a, b: ~(a ^ b), "add": int.__add__, "sub": int.__sub__,
         "mul": int.__mul__, "sll": int.__lshift__, "srl": int.__rshift__, "sra": lambda a, b: signed(a) >> b,
         "rol": lambda a, b: a << b % WIDTH | a >> WIDTH - b % WIDTH,
         "ror": lambda a, b: a >> b % WIDTH | a << WIDTH - b % WIDTH, "udiv": quotient,
         "urem": lambda a, b: a - quotient(a, b) * b, "sdiv": lambda a, b: quotient(signed(a), signed(b)),
         "srem": lambda a, b: a - quotient(signed(a), signed(b)) * b,
         "smod": lambda a, b: signed(a) % signed(b) if b else a}
BITS = {"eq": int.__eq__, "neq": int.__ne__, "ult": int.__lt__, "ulte": int.__le__, "ugt": int.__gt__,
        "ugte": int.__ge__, "slt": lambda a, b: signed(a) < signed(b), "slte": lambda a, b: signed(a) <= signed(b),
        "sgt": lambda a, b: signed(a) > signed(b), "sgte": lambda a, b: signed(a) >= signed(b),
        "uaddo": lambda a, b: a + b > ONES, "usubo": int.__lt__, "umulo": lambda a, b: a * b > ONES,
        "saddo": lambda a, b: overflows(signed(a) + signed(b)), "ssubo": lambda a, b: overflows(signed(a) - signed(b)),
        "smulo": lambda a, b: overflows(signed(a) * signed(b)), "sdivo": lambda a, b: (signed(a), b) == (-4, ONES)}
UNARY = {"not": (1, int.__invert__), "neg": (1, int.__neg__), "inc": (1, lambda a: a + 1), "dec": (1, lambda a: a - 1),
         "redand": (2, lambda a: a == ONES), "redor": (2, bool), "redxor": (2, lambda a: bin(a).count("1") % 2)}
HEAD = f"; two words\n1 sort bitvec {WIDTH}\n2 sort bitvec 1\n3 input 1 a\n4 input 1 b\n"


def test_every_operator_has_its_value_on_all_operands(run):
    lines = [(name, "1 3 4", function) for name, function in WORDS.items()]
    lines += [(name, "2 3 4", function) for name, function in BITS.items()]
    lines += [(name, f"{sort} 3", lambda a, _, f=function: f(a)) for name, (sort, function) in UNARY.items()]
    body = "".join(f"{n + 5} {name} {rest} the_{name}\n" for n, (name, rest, _) in enumerate(lines))
    Path("m").write_text(HEAD + body)
    cases = [f"(a[x] = {a} & b[x] = {b} -> "
             + " & ".join(f"the_{name}[x] = {f(a, b) & ONES}" for name, _, f in lines) + ")"
             for a, b in product(range(ONES + 1), repeat=2)]
    Path("formula").write_text("forall x. " + " & ".join(cases))
    done = run("check", "m", "formula")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("formula, status", [
    ("forall x. count[x] = 0 & words[2][x] = 0", 0), ("forall x. G (write[x] -> X count[x] != 0 | count[x] = 7)", 0),
    ("forall x. G (write[x] & count[x] = 2 & data[x] = 5 -> X words[2][x] = 5)", 0), ("forall x. G data[x] != 7", 0),
    ("forall x. G F write[x]", 0), ("forall x. G !full[x]", 1), ("forall x. forall y. X loose[x] = loose[y]", 1)])
def test_states_arrays_constraints_and_fairness(run, formula, status):
    assert run("check", run.root / "tests/fuzz/seeds/features.btor2", "-e", formula).returncode == status


@pytest.mark.parametrize("line, message", [
    ("5 add 1 3 9", "not defined before"), ("5 add 2 3 4", "does not have its sort"), ("4 input 1", "positive and new"),
    ("5 frob 1 3", "no operator"), ("5 constd 1 8", "does not fit"), ("5 slice 2 3 3 3", "outside its word"),
    ("5 next 1 3 4", "expected a state"), ("5 sort bitvec 0", "a width is from 1")])
def test_a_bad_line_is_named(run, line, message):
    Path("m").write_text(HEAD + line)
    done = run("info", "m")
    assert done.returncode == 2 and message in done.stderr and done.stderr.startswith("m:6:")


RISES_AND_ENDS = """1 sort bitvec 1
2 zero 1
3 one 1
4 state 1 up
5 init 1 4 2
6 next 1 4 3
7 state 1 later
8 init 1 7 2
9 next 1 7 4
10 constraint -7
"""


@pytest.mark.parametrize("lines, verdicts", [("11 bad 4\n", ["violated"]), ("11 bad 7\n", ["holds"]),
                                             ("11 bad 7 late\n12 bad 4 early\n", ["holds", "violated"])])
def test_a_bad_state_counts_if_the_constraints_have_held_so_far(run, lines, verdicts):
    Path("m.btor2").write_text(RISES_AND_ENDS + lines)
    assert [one["verdict"] for one in run.json("check", "m.btor2")["specifications"]] == verdicts


@pytest.mark.parametrize("text, status", [("aag 1 0 1 0 0 1\n2 3\n2\n", 1), ("aag 1 0 1 0 0 1\n2 2\n2\n", 0),
                                          ("aag 1 0 1 1 0\n2 3\n2\n", 1), ("aag 1 0 1 1 0 1\n2 2\n3\n2\n", 0)])
def test_aiger_alone_is_checked_against_its_bad_states_or_else_its_outputs(run, text, status):
    Path("m.aag").write_text(text)
    assert run("check", "m.aag").returncode == status


def test_an_array_past_the_limit_is_refused_only_where_it_is_seen(run):
    Path("m.btor2").write_text(RISES_AND_ENDS.replace("10 constraint -7", "10 sort bitvec 32")
                               + "11 sort array 10 1\n12 state 11 huge\n13 input 10\n14 read 1 12 13\n15 output 14 o\n")
    assert run("check", "m.btor2", "-e", "forall x. F up[x]").returncode == 0
    done = run("check", "m.btor2", "-e", "forall x. F o[x]")
    assert done.returncode == 2 and "more bits than the limit" in done.stderr
