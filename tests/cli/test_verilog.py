from pathlib import Path

import pytest

COUNTER = """module inner(input clk, input up, output reg signed [3:0] n = 0);
  always @(posedge clk) if (up) n <= n + 1;
endmodule
module outer(input clk, input up, output [5:4] low, output reg free);
  wire signed [3:0] n;
  reg [1:0] memory [0:1];
  inner i(clk, up, n);
  assign low = n[1:0];
  always @(posedge clk) begin free <= free; memory[up] <= n[1:0]; end
endmodule
"""


def test_a_secret_latency_fails_in_lock_step_and_holds_up_to_stuttering(run):
    assert run("check", "examples/divider.v", "examples/divider_lockstep.hltl").returncode == 1
    assert run("check", "examples/divider.v", "examples/divider.hltl").returncode == 0


def test_signals_are_words_with_their_sign_and_numbering(run):
    Path("my design.v").write_text(COUNTER)
    formula = "exists x. exists y. free[x] != free[y] & i.n[x] = 0 & F (n[x] = -6 & low[x] = 2 & low[5][x])"
    assert run("check", "my design.v", "--top", "outer", "-e", formula).returncode == 0
    assert run.json("info", "my design.v", "--top", "inner")["reachable_states"] == 16


@pytest.mark.parametrize("text, options, message", [
    ("module m(input a);\n  wire b = ;\nendmodule", (), "d.v:2:1: error: Yosys: d.v:2: ERROR: syntax error"),
    (COUNTER, ("--top", "nothing"), "nothing"), (COUNTER, ("--top", "outer; stat"), "takes the name of a module"),
    ("module m(input a, b, output reg p, q); always @(posedge a) p <= 1; always @(posedge b) q <= p; endmodule", (),
     "several clocks")])
def test_errors_are_passed_on(run, text, options, message):
    Path("d.v").write_text(text)
    done = run("info", "d.v", *options)
    assert done.returncode == 2 and message in done.stderr


def test_a_missing_yosys_is_named(run):
    assert "needs Yosys, which is not installed" in run("info", "examples/divider.v", env={"PATH": "/nowhere"}).stderr
