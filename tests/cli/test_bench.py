import csv
import getpass
import json
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest


def write_suite(*cases):
    lines = [{"name": name, "models": [f"examples/{model}"], "formula": f"examples/{formula}", **more}
             for name, model, formula, more in cases]
    Path("suite.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return "suite.jsonl"


SECURE = ("secure", "delay.smv", "od.hltl", {"expect": "holds"})
LEAKY = ("=leaky", "delay_leak.smv", "od.hltl", {"expect": "violated", "bound": 7})


def stored(path="runs.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().splitlines() if line.endswith("}")]


def test_engines_run_side_by_side_into_every_format(run):
    done = run("bench", write_suite(SECURE, LEAKY), "--engines", "bounded,exact", "--bound", 3, "--jobs", 2,
               "--csv", "r.csv", "--svg", "r.svg")
    assert done.returncode == 0
    assert "bounded: 1 decided, 1 open, 0 wrong" in done.stdout and "exact: 2 decided, 0 open" in done.stdout
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["secure", "secure", "'=leaky", "'=leaky"]
    assert len(ElementTree.parse("r.svg").findall(".//{*}circle")) == 3


def test_a_wrong_answer_or_a_broken_case_fails_the_run(run):
    done = run("bench", write_suite(("lie", "delay_leak.smv", "od.hltl", {"expect": "holds"})))
    assert done.returncode == 1 and "WRONG: lie with auto: violated, expected holds" in done.stdout
    assert run("bench", write_suite(("lost", "none.smv", "od.hltl", {}))).returncode == 1
    Path("suite.jsonl").write_text('\n{"name": 3,}')
    assert "suite.jsonl:2:12: error: bad JSON" in run("bench", "suite.jsonl").stderr


def test_engines_that_contradict_each_other_fail_the_run(run):
    arguments = ("bench", write_suite((*LEAKY[:3], {})), "--engines", "auto,exact", "--results", "runs.jsonl")
    assert run(*arguments).returncode == 0
    Path("runs.jsonl").write_text(Path("runs.jsonl").read_text().replace('"answer":"violated"', '"answer":"holds"', 1))
    done = run(*arguments)
    assert done.returncode == 1 and "contradict each other" in done.stdout


def test_a_killed_run_resumes_with_nothing_lost(run):
    endless = ("endless", "contexts/server_any.kripke", "contexts/bounded_response.hltl", {})
    arguments = ["bench", write_suite(SECURE, endless, LEAKY), "--timeout", "2", "--results", "runs.jsonl"]
    process = subprocess.Popen([run.binary, *arguments])
    while not (Path("runs.jsonl").exists() and stored()):
        time.sleep(0.02)
    process.kill()
    process.wait()
    first = stored()[0]
    with open("runs.jsonl", "a") as file:
        file.write('{"answer":"hol')
    assert run(*arguments).returncode == 0
    assert stored()[0] == first and [trial["outcome"] for trial in stored()] == ["decided", "open", "decided"]
    Path("examples/delay.smv").write_text(Path("examples/delay_leak.smv").read_text())
    assert run(*arguments).returncode == 1


def test_the_generated_families_have_their_answers(run):
    subprocess.run([sys.executable, "-B", run.root / "benchmarks" / "generate.py", "own", "--sizes", "2"], check=True)
    # These are undecidable and have no witness, so they would run to the limit.
    cases = Path("own/suite.jsonl").read_text().splitlines(keepends=True)
    Path("own/suite.jsonl").write_text("".join(case for case in cases if not re.search("(post|minsky)-2-viol", case)))
    trials = [json.loads(line) for line in run("bench", "own", "--engines", "auto", "--json",
                                               "--jobs", 2).stdout.splitlines()]
    assert [trial["outcome"] for trial in trials] == ["decided"] * 36


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def slurm(tmp_path_factory):
    """A cluster of one node on loopback."""
    home = tmp_path_factory.mktemp("slurm")
    host, user = socket.gethostname().split(".")[0], getpass.getuser()
    (home / "slurm.conf").write_text(f"""ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={free_port()}
SlurmdPort={free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
StateSaveLocation={home}
SlurmdSpoolDir={home}
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
PartitionName=all Nodes=ALL Default=YES
""")
    environment = {"SLURM_CONF": str(home / "slurm.conf")}
    with open(home / "log", "w") as log:
        daemons = [subprocess.Popen([f"/usr/sbin/{name}", "-D"], env={**os.environ, **environment}, stderr=log)
                   for name in ("slurmctld", "slurmd")]
    try:
        for _ in range(200):
            state = subprocess.run(["sinfo", "-h", "-o%t"], env={**os.environ, **environment}, capture_output=True)
            if state.stdout.strip() == b"idle" or any(daemon.poll() is not None for daemon in daemons):
                break
            time.sleep(0.2)
        assert state.stdout.strip() == b"idle", (home / "log").read_text()
        yield environment
    finally:
        for daemon in daemons:
            daemon.kill()
            daemon.wait()


def test_slurm_runs_the_cases_as_a_job_array(run, slurm):
    done = run("bench", write_suite(SECURE, LEAKY), "--slurm", "--sbatch=--partition=all",
               "--results", "my runs.jsonl", env=slurm)
    assert done.returncode == 0, done.stdout + done.stderr
    assert sorted(trial["answer"] for trial in stored("my runs.jsonl")) == ["holds", "violated"]
    assert "no node grants --mem=4608M" in done.stderr
    assert run("bench", "suite.jsonl", "--slurm", "--memory", 400, "--results", "small.jsonl", env=slurm).stderr == ""
    jobs = subprocess.run(["scontrol", "show", "jobs"], env={**os.environ, **slurm}, capture_output=True, text=True)
    assert "MinMemoryNode=628M" in jobs.stdout
    refused = run("bench", "suite.jsonl", "--slurm", "--sbatch=--partition=none", "--results", "other.jsonl", env=slurm)
    assert refused.returncode == 2 and "sbatch failed" in refused.stderr


def test_a_job_on_another_cluster_is_looked_for_there(run):
    """These stand in for Slurm, whose other clusters need a database. The task runs at the second look."""
    Path("bin").mkdir()
    scripts = {"sbatch": 'echo "$@" > asked; echo "7;far"',
               "squeue": f"""case "$*" in *--jobs=7\\ --clusters=far) ;; *) echo Invalid job id >&2; exit 1;; esac
                   echo CLUSTER: far; [ -e looked ] || {{ touch looked; echo 7_0; exit; }}
                   cd runs.jsonl.slurm; SLURM_ARRAY_TASK_ID=0 sh task.sh {run.binary}"""}
    for name, script in scripts.items():
        Path("bin", name).write_text("#!/bin/sh\n" + script)
        Path("bin", name).chmod(0o755)
    done = run("bench", write_suite(SECURE), "--slurm", "--sbatch=--clusters=far", "--sbatch=--mem-per-cpu=1G",
               "--results", "runs.jsonl", env={"PATH": f"{Path.cwd()}/bin:{os.environ['PATH']}"})
    assert done.returncode == 0 and stored()[0]["answer"] == "holds"
    assert "--mem=" not in Path("asked").read_text()


def test_a_job_outlasts_a_banner_and_a_failure_of_squeue(run):
    Path("bin").mkdir()
    scripts = {"sbatch": "echo 'Welcome to 4 racks'; echo 12",
               "squeue": f"""[ -e looked ] || {{ touch looked; echo Socket timed out >&2; exit 1; }}
                   case "$*" in *--jobs=12) ;; *) echo Invalid job id >&2; exit 1;; esac
                   cd runs.jsonl.slurm; SLURM_ARRAY_TASK_ID=0 sh task.sh {run.binary}"""}
    for name, script in scripts.items():
        Path("bin", name).write_text("#!/bin/sh\n" + script)
        Path("bin", name).chmod(0o755)
    done = run("bench", write_suite(SECURE), "--slurm", "--results", "runs.jsonl",
               env={"PATH": f"{Path.cwd()}/bin:{os.environ['PATH']}"})
    assert done.returncode == 0 and stored()[0]["answer"] == "holds" and "Socket timed out" in done.stderr
