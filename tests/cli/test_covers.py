"""A `holds` that says nothing must say so."""
from pathlib import Path

import pytest

COUNTER = """module top(input clk, rst, go, input [3:0] secret, output reg [3:0] count, output never);
  assign never = 0;
  always @(posedge clk) count <= rst ? 0 : count + go;
endmodule
"""
CONSTANT_TIME = ("check", "top.v", "--property", "constant-time", "--high-in", "secret")


@pytest.fixture(autouse=True)
def design(run):
    Path("top.v").write_text(COUNTER)


def statuses(result):
    return {cover["claim"]: cover["status"] for cover in result["covers"]}


def refuted(result):
    assert result["verdict"] == "holds"
    claims = [claim for claim, status in statuses(result).items() if status == "refuted"]
    assert result.get("vacuous", False) == bool(claims) and len(result.get("warnings", [])) == len(claims)
    return claims


def test_a_real_proof_has_no_warning(run):
    result = run.json(*CONSTANT_TIME, "--reset", "rst", "--low-out", "count")
    assert refuted(result) == []
    assert list(statuses(result)) == ["a run can leave the reset", "the output 'count' can change",
                                      "the secret 'secret' can differ"]


@pytest.mark.parametrize("options, claim", [
    (("--reset", "!rst", "--low-out", "count", "--assume", "count = 0 & !go"), "the output 'count' can change"),
    (("--reset", "rst", "--low-out", "count,never"), "the output 'never' can change"),
    (("--reset", "rst", "--low-out", "count when never"), "the stream 'count when never' can have a transfer"),
    (("--reset", "rst", "--low-out", "count", "--assume", "G (rst | secret = 3)"), "the secret 'secret' can differ")])
def test_what_is_impossible_is_named(run, options, claim):
    assert refuted(run.json(*CONSTANT_TIME, *options, "--jobs", 1)) == [claim]


def test_a_leak_that_an_assumption_cuts_off_earns_a_warning(run):
    Path("top.v").write_text("""module top(input clk, go, input [1:0] secret, output shown);
      reg leaked = 0, later = 0;
      assign shown = go ^ leaked;
      always @(posedge clk) begin leaked <= secret == 3; later <= leaked; end
    endmodule""")
    result = run.json(*CONSTANT_TIME, "--low-out", "shown", "--assume", "G !later", "--jobs", 1)
    assert refuted(result) == ["no run is cut off after the outputs have parted"]


def test_any_condition_can_be_covered(run):
    result = run.json("check", "top.v", "--reset", "rst", "-e", "forall x. G !never[x]", "--assume", "G count < 9",
                      "--cover", "count = 8", "--cover", "count = 9", "--cover", "rst")
    assert statuses(result)["'count = 8' can be true"] == "shown"
    assert refuted(result) == ["'count = 9' can be true", "'rst' can be true"]


def test_a_mistake_in_a_cover_is_shown_before_the_search(run):
    done = run("check", "top.v", "-e", "forall x. G never[x]", "--cover", "cont = 1")
    assert done.returncode == 2 and done.stderr.startswith("--cover:1:1: error: unknown name 'cont'")
