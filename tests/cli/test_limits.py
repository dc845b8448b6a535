import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

SLOW = "MODULE main VAR a : boolean; b : word[1400]; c : word[1400]; DEFINE d := b * c * b;"
ANY = ("-e", "forall x. TRUE")


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.fixture
def stuck_yosys(run):
    """The environment for a Yosys that takes 300 MiB in a child of its own, notes both in `pids`, and never ends."""
    for name in ("bin", "scratch"):
        Path(name).mkdir()
    Path("bin/yosys").write_text(f"""#!/bin/sh
python3 -c 'import time; held = b"x" * (300 << 20); time.sleep(600)' &
echo $$ $! > {Path.cwd()}/noting; mv {Path.cwd()}/noting {Path.cwd()}/pids
wait""")
    Path("bin/yosys").chmod(0o755)
    return {"HYPERSTRIDE_YOSYS": str(Path.cwd() / "bin/yosys"), "TMPDIR": str(Path.cwd() / "scratch")}


def assert_nothing_is_left():
    assert not list(Path("scratch").iterdir())
    wait_until(lambda: not any(map(is_running, Path("pids").read_text().split())))


@pytest.mark.parametrize("command", [("check", *ANY), ("check",), ("info",)])
@pytest.mark.parametrize("limit, reason", [(("--timeout", 0.1), "time limit"), (("--memory", 30), "memory limit")])
def test_limits_hold_while_a_model_is_read(run, command, limit, reason):
    Path("slow.smv").write_text(SLOW)
    result = run.json(*command, "slow.smv", *limit)
    assert result["status"] == 3 and reason in result["reason"] and "while reading" in result["reason"]


def test_the_time_limit_holds_while_a_pipe_gives_nothing(run):
    os.mkfifo("silent")
    assert run("check", "silent", *ANY, "--timeout", 0.1).returncode == 3
    assert run("replay", "examples/delay.smv", "examples/od.hltl", "silent", "--timeout", 0.5).returncode == 3


@pytest.mark.parametrize("limit, reason", [(("--timeout", 2), "time limit"), (("--memory", 280), "memory limit")])
def test_limits_cover_yosys(run, stuck_yosys, limit, reason):
    assert reason in run("check", "examples/divider.v", *ANY, *limit, env=stuck_yosys).stderr
    assert_nothing_is_left()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("bench", [False, True])
def test_a_signal_leaves_no_child_and_no_scratch_folder(run, stuck_yosys, number, bench):
    Path("suite.jsonl").write_text(
        '{"name": "d", "models": ["examples/divider.v"], "formula": "examples/divider.hltl"}')
    command = ["bench", "suite.jsonl", "--results", "runs.jsonl"] if bench else ["check", "examples/divider.v", *ANY]
    process = subprocess.Popen([run.binary, *command], env={**os.environ, **stuck_yosys},
                               preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    wait_until(Path("pids").exists)
    process.send_signal(number)
    assert process.wait(60) == (-number if bench else 3)
    assert_nothing_is_left()
    assert not bench or Path("runs.jsonl").read_text() == ""


def test_no_specification_starts_once_the_time_is_up(run):
    Path("m.smv").write_text("""MODULE main VAR a : word[64]; b : word[64]; c : word[64];
        INVARSPEC (a & b) * c + (a & !b) * c = a * c
        INVARSPEC a = a""")
    result = run.json("check", "m.smv", "--timeout", 2)
    assert [one["verdict"] for one in result["specifications"]] == ["unknown", "unknown"]


def test_a_small_problem_fits_under_a_cap_on_the_address_space(run):
    if "sanitize" in str(run.binary):
        pytest.skip("the sanitizers reserve terabytes of addresses")
    done = subprocess.run(["prlimit", f"--as={2 ** 30}", run.binary, "check", "examples/hardware/queue.v", "--reset",
                           "rst", "--property", "observational-determinism", "--low-in", "data_in when push & !full",
                           "--low-out", "data_out when pop & !empty"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
