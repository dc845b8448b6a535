"""Resets, constant time, streams, and what a counterexample of a design shows."""
import json
import re
import subprocess
from pathlib import Path

import pytest

PASSWORD = ("examples/hardware/password.v", "--reset", "rst", "--property", "constant-time")
LEAK = (*PASSWORD, "--high-in", "secret", "--low-out", "done")
QUEUE = ("examples/hardware/queue.v", "--reset", "rst", "--parameter", "WIDTH=2",
         "--property", "observational-determinism",
         "--low-in", "data_in when push & !full", "--low-out")
NESTED = """module stage(input clk, input [7:0] d, output reg [7:0] q);
  always @(posedge clk) q <= d;
endmodule
module nested(input clk, rst_n, input [11:4] word, output o, output reg stale);
  wire [7:0] late;
  reg [3:0] idle = 5;
  reg kept;
  stage first(clk, word, late);
  assign o = late[0];
  always @(posedge clk) begin idle <= idle + 1; kept <= kept; end
  always @(posedge clk or negedge rst_n) if (!rst_n) stale <= 0; else stale <= kept;
endmodule
"""


def nested(*options):
    Path("nested.v").write_text(NESTED)
    return ("check", "nested.v", "--reset", "!rst_n", "--property", "constant-time", *options)


def simulate(bench):
    command = re.search(r"//   (iverilog.*)", Path(bench).read_text())[1].replace("THIS_FILE", bench)
    return subprocess.run(command, shell=True, check=True, capture_output=True, text=True).stdout


@pytest.mark.parametrize("cycles", [1, 2, 3, 4])
@pytest.mark.parametrize("reset", ["rst", "!start", "guess = 5"])
def test_a_reset_lasts_its_cycles_and_never_returns(run, reset, cycles):
    formula = "forall x. " + f"({reset})[x] & X (" * cycles + f"G !({reset})[x]" + ")" * cycles
    result = run.json("check", "examples/hardware/password.v", "--reset", reset, "--reset-cycles", cycles,
                      "-e", formula)
    assert result["status"] == 0 and "vacuous" not in result


def test_resets_repeat_and_work_in_smv(run):
    Path("m.smv").write_text("MODULE main IVAR a : boolean; VAR b : boolean;")
    options = ("check", "m.smv", "--reset", "a", "--reset", "!b", "-e")
    assert run(*options, "forall x. a[x] & !b[x] & X G (!a[x] & b[x])").returncode == 0
    assert run(*options, "exists x. TRUE").returncode == 0


def test_a_leak_is_short_and_has_its_path(run):
    result = run.json("check", *LEAK)
    x, y = result["traces"]["x"]["states"], result["traces"]["y"]["states"]
    assert result["status"] == 1 and len(x) == len(y) == 4 and x[3]["done"] != y[3]["done"]
    assert result["leak"] == {"origin": "secret", "path": [
        {"name": "secret", "step": 1, "place": "examples/hardware/password.v:4"},
        {"name": "wrong_bits", "step": 2, "place": "examples/hardware/password.v:9"},
        {"name": "done", "step": 3, "place": "examples/hardware/password.v:5"}]}
    assert x[0] == y[0]
    assert re.search(r"step +done +secret .*\n.* 0x", run("check", *LEAK).stdout)


@pytest.mark.parametrize("engine", ["bounded", "exact"])
def test_the_printed_formula_and_the_saved_result_say_the_same(run, engine):
    saved = run("check", *LEAK, "--json", "--engine", engine).stdout
    Path("saved.json").write_text(saved)
    assert len(json.loads(saved)["traces"]["x"]["states"]) == 4
    assert run("check", *PASSWORD[:3], "-e", json.loads(saved)["formula"]).returncode == 1
    done = run("replay", *LEAK, "saved.json")
    assert done.returncode == 1 and not done.stderr


@pytest.mark.parametrize("options, status", [
    (("--high-in", "word[11:5]", "--low-out", "o"), 0), (("--high-in", "word[4]", "--low-out", "o"), 1),
    (("--high-in", "w*", "--low-out", "o"), 1), (("--low-out", "o"), 0), (("--low-out", "stale"), 1),
    (("--low-in", "kept at start", "--low-out", "stale"), 0), (("--high-in", "word", "--low-out", "idle > 3, idle"), 0),
    (("--high-in", "word when word[5]", "--low-out", "o when !late[1]"), 0),
    (("--high-in", "word when word[5]", "--low-out", "o when late[1]"), 1),
    (("--high-in", "k*", "--low-out", "o"), 2), (("--high-in", "word + 1", "--low-out", "o"), 2)])
def test_constant_time_hides_just_what_is_named(run, options, status):
    done = run(*nested(*options))
    assert done.returncode == status, done.stdout + done.stderr


def test_constant_time_finds_the_inputs_of_an_smv_model(run):
    Path("m.smv").write_text("""MODULE main VAR go : boolean; key : boolean; a : boolean; b : boolean; copy : boolean;
        ASSIGN init(a) := FALSE; next(a) := go; init(b) := FALSE; next(b) := copy; init(copy) := FALSE;
        next(copy) := key;""")
    options = ("check", "m.smv", "--property", "constant-time", "--high-in", "key", "--low-out")
    assert (run(*options, "a").returncode, run(*options, "b").returncode) == (0, 1)


def test_a_register_that_reset_leaves_is_named_as_the_origin(run):
    leak = run.json(*nested("--low-out", "stale"))["leak"]
    assert leak["origin"] == "register" and [hop["name"] for hop in leak["path"]] == ["kept", "stale"]


def test_holds_warns_when_the_secret_cannot_differ(run):
    done = run("check", *LEAK, "--assume", "G secret = 32'hcafe")
    assert done.returncode == 0 and "no room for the secret 'secret' to differ" in done.stderr
    done = run("check", *LEAK, "--assume", "G secret[7:0] != guess[7:0]")
    assert done.returncode == 0 and not done.stderr


def test_outputs_count_only_after_the_reset_also_up_to_stuttering(run):
    Path("d.v").write_text("""module m(input clk, rst, output reg [1:0] n, output reg kept);
      always @(posedge clk) begin n <= rst ? 0 : n + 1; kept <= kept; end endmodule""")
    options = ("check", "d.v", "--reset", "rst", "--property", "observational-determinism", "--low-out")
    assert run(*options, "n", "--lockstep").returncode == 0
    assert run(*options, "n").returncode == 0
    assert run(*options, "kept").returncode == 1


def test_registers_that_a_reset_overwrites_are_merged_and_the_proof_is_checked(run):
    Path("d.v").write_text("""module m(input clk, rst, input [15:0] a, key, output o);
      reg [15:0] r; always @(posedge clk) r <= rst ? 1 : r * a + 3; assign o = r[15]; endmodule""")
    result = run.json("check", "d.v", *PASSWORD[1:], "--high-in", "key", "--low-out", "o", "--certificate", "proof")
    assert result["status"] == 0 and result["certified"]


def test_a_queue_delivers_other_words_only_if_pops_count_while_it_is_empty(run):
    assert run("check", *QUEUE, "data_out when pop & !empty").returncode == 0
    done = run("check", *QUEUE, "data_out when pop", "--testbench", "bench.v")
    assert done.returncode == 1 and "Transfers of data_in when push & !full:" in done.stdout
    assert re.search(r"\*1\. +x: 0x\d +at step \d+ +y: 0x\d +at step \d+", done.stdout)
    printed = simulate("bench.v")
    assert "DIFFERENCE: data_out" in printed and "UNEXPECTED" not in printed


def test_a_wide_queue_loses_a_word_if_pushes_count_while_it_is_full(run):
    done = run("check", "examples/hardware/queue.v", "--reset", "rst", "--parameter", "WIDTH=32", *QUEUE[5:8],
               "data_in when push", "--low-out", "data_out when pop & !empty", "--testbench", "bench.v")
    assert done.returncode == 1 and "DIFFERENCE: data_out" in simulate("bench.v")


def test_a_design_that_only_stalls_is_proved_whatever_it_computes(run):
    Path("d.v").write_text("""module m(input clk, valid, ready, input [15:0] a, output reg full = 0);
      reg [15:0] sum = 0;
      always @(posedge clk) if (full) full <= !ready; else if (valid) {full, sum} <= {1'b1, sum + (a ^ sum >> 3)};
      endmodule""")
    result = run.json("check", "d.v", *QUEUE[5:8], "a when valid & !full", "--low-out", "sum when full & ready")
    assert result["status"] == 0 and result["certified"]


@pytest.mark.parametrize("x, y, agree", [
    ("1 1 2", "1 - 1 - 2", True), ("1 1 2", "1 2", False), ("1 2", "- - 1", True), ("1", "", True),
    ("- 1", "2", False)])
def test_streams_agree_when_one_is_a_prefix_of_the_other(run, x, y, agree):
    def sends(words, trace):
        steps = [f"!v[{trace}]" if word == "-" else f"v[{trace}] & d[{trace}] = {word}" for word in words.split()]
        return "".join(f"{step} & X (" for step in steps) + f"G !v[{trace}]" + ")" * len(steps)
    Path("m.smv").write_text("MODULE main VAR v : boolean; d : 0..3;")
    given = f"exists x. exists y. {sends(x, 'x')} & {sends(y, 'y')} & "
    same = "(d when v)[x] = (d when v)[y]"
    assert run("check", "m.smv", "-e", given + same).returncode == (0 if agree else 1)
    assert run("check", "m.smv", "-e", f"{given}!({same})").returncode == (1 if agree else 0)


def test_a_stream_under_an_operator_starts_there(run):
    Path("m.smv").write_text("MODULE main VAR d : 0..3;")
    formula = "exists x. exists y. d[x] != d[y] & X ((d when TRUE)[x] = (d when TRUE)[y])"
    assert run("check", "m.smv", "-e", formula).returncode == 0


@pytest.mark.parametrize("options, signal", [
    (("--high-in", "word", "--low-out", "o"), "o"), (("--low-out", "stale"), "stale")])
def test_the_bench_shows_the_difference_in_icarus(run, options, signal):
    assert run(*nested(*options, "--testbench", "bench.v")).returncode == 1
    printed = simulate("bench.v")
    assert f"DIFFERENCE: {signal} is" in printed and "UNEXPECTED" not in printed


def test_waveforms_have_every_register_in_its_hierarchy(run):
    run(*nested("--high-in", "word", "--low-out", "o", "--vcd", "w.vcd", "--html", "w.html"))
    dump = Path("w.vcd").read_text()
    assert re.search(r"\$scope module first \$end\n\$var reg 8 \S+ q \$end\n\$upscope", dump)
    assert "\nb0110 " in dump and re.search(r"\$var reg 4 \S+ idle ", dump)
    rows = re.findall(r'<tr data-name="([^"]+)" class="([^"]*)"', Path("w.html").read_text())
    assert rows[:3] == [("o", "differs fails"), ("word", "differs"), ("first.q", "differs")] and ("idle", "") in rows


def test_the_report_filters_by_name(run):
    run(*nested("--high-in", "word", "--low-out", "o", "--html", "w.html"))
    typing = '<script>filter.value = "FIRST"; filter.oninput();</script></body>'
    Path("w.html").write_text(Path("w.html").read_text().replace("</body>", typing))
    page = subprocess.run(["chromium", "--headless", "--no-sandbox", "--user-data-dir=profile", "--dump-dom",
                           Path("w.html").resolve().as_uri()], capture_output=True, text=True, timeout=120).stdout
    assert re.findall(r'<tr data-name="([^"]+)" class="[^"]*">', page) == ["first.q"]


def test_a_suite_passes_options_and_runs_in_its_folder(run):
    Path("examples/list.f").write_text("hardware/password.v")
    case = {"name": "leak", "models": [], "options": ["-f", "list.f", *LEAK[1:]], "expect": "violated"}
    Path("examples/more.jsonl").write_text(json.dumps(case))
    assert "1 decided, 0 open, 0 wrong, 0 errors" in run("bench", "examples/more.jsonl").stdout


def test_random_runs_reach_a_leak_hundreds_of_steps_deep_under_narrow_assumptions(run):
    Path("d.v").write_text("""module m(input clk, input [31:0] a, secret, output o);
      reg [31:0] mixed = 1; reg [8:0] count = 0;
      always @(posedge clk) begin mixed <= mixed * 5 + (a ^ secret); count <= count + (^mixed); end
      assign o = count == 150;
      endmodule""")
    result = run.json("check", "d.v", "--property", "constant-time", "--high-in", "secret", "--low-out", "o",
                      "--assume", "G (a[2:0] in {3'd3, 3'd4} & secret[2:0] in {3'd3, 3'd4})")
    assert result["verdict"] == "violated" and len(result["traces"]["x"]["states"]) > 150


def test_noninterference_is_proved_on_wide_ports_and_warns_of_a_stream_that_may_stall(run):
    def check(output, *options):
        return run("check", *QUEUE[:4], "WIDTH=32", "--property", "noninterference", "--high-in", "data_in",
                   "--low-out", output, *options)

    flags = check("full", "--low-in", "push,pop")
    assert flags.returncode == 0 and "proof checked" in flags.stdout and not flags.stderr
    leaking = "data_out when pop & !empty"
    assert "stalls for ever" in check(leaking, "--bound", 1).stderr
    in_step = check(leaking, "--lockstep")
    assert in_step.returncode == 1 and not in_step.stderr
