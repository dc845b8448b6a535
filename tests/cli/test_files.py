import csv
import json
import re
import subprocess
from pathlib import Path

import pytest

EXPORT = ("export", "examples/delay_leak.smv", "examples/od.hltl", "--format", "dimacs", "--bound", "2", "-o")


def test_writing_to_a_descriptor_keeps_the_log_behind_it(run):
    for name in ("/dev/stdout", "/dev/fd/1"):
        Path("log").write_text("earlier\n")
        with open("log", "a") as log:
            subprocess.run([run.binary, *EXPORT, name], stdout=log, check=True)
        assert Path("log").read_text().startswith("earlier\np cnf")


def test_a_rewritten_file_keeps_its_mode_and_a_link_stays_a_link(run):
    Path("link").symlink_to("private")
    assert run(*EXPORT, "link").returncode == 0
    Path("private").chmod(0o600)
    assert run(*EXPORT, "link").returncode == 0
    assert Path("link").is_symlink() and Path("private").stat().st_mode & 0o777 == 0o600
    assert not list(Path().glob("*.partial"))


def test_names_in_a_waveform_stay_distinct(run):
    Path("m.kripke").write_text('AP: "größe" "grüße" "a b" "a_b" "in_loop"\nInit: 0\n--BODY--\nState: 0 {}\n0\n--END--')
    run("check", "m.kripke", "-e", "forall π. forall ρ. a_b[π] & a_b[ρ]", "--vcd", "w.vcd")
    text = Path("w.vcd").read_text(encoding="ascii")
    assert re.findall(r"\$var \w+ 1 \S+ (\S+)", text)[:6] == [
        "in_loop_2", "gr%C3%B6%C3%9Fe", "gr%C3%BC%C3%9Fe", "a_b_2", "a_b", "in_loop"]
    assert len(set(re.findall(r"\$scope module (\S+)", text))) == 2


def test_qdimacs_ends_in_an_existential_block(run):
    Path("m.smv").write_text("MODULE main VAR a : boolean;")
    for body in ("a[x] & a[y]", "a[x] | a[y]", "TRUE", "FALSE"):
        text = run("export", "m.smv", "-e", "forall x. exists y. " + body, "--format", "qdimacs", "-k", 1).stdout
        assert re.findall(r"^([ae]) \d", text, re.M)[-1] == "e"


def test_text_stays_text_in_a_spreadsheet(run):
    risky, safe = [".5", "(1)", "$5", "€5", "#N/A", "1e3", ",5", "(2e3)"], ["e5", "./case", "a(1)"]
    Path("s.jsonl").write_text("".join(json.dumps({"name": name, "models": ["examples/delay.smv"]}) + "\n"
                                       for name in risky + safe))
    run("bench", "s.jsonl", "--csv", "r.csv")
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        assert [row["name"] for row in csv.DictReader(file)] == ["'" + name for name in risky] + safe


def test_an_entity_in_a_name_is_drawn_as_written(run):
    Path("m.kripke").write_text('AP: "a&amp;b"\nInit: 0\n--BODY--\nState: 0 {}\n0\n--END--')
    dot = run("translate", "m.kripke", "-e", 'forall x. F "a&amp;b"[x]', "--to", "automaton").stdout
    assert "a&amp;b" in subprocess.run(["dot", "-Tjson"], input=dot, capture_output=True, text=True).stdout


@pytest.mark.parametrize("command, message", [
    (("check", "--html", "examples/od.hltl"), "would overwrite this input"),
    (("check", "--vcd", "link.smv"), "would overwrite this input"),
    (("export", "--format", "aiger", "-o", "examples/../examples/delay.smv"), "would overwrite this input"),
    (("check", "--html", "same", "--vcd", "./same"), "name the same file"),
    (("check", "--html", "no/such/folder/report.html"), "no/such/folder"),
    (("check", "--html", "--json"), "--html")])
def test_outputs_are_checked_before_the_search(run, command, message):
    Path("link.smv").symlink_to("examples/delay.smv")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    done = run(command[0], "examples/delay.smv", "examples/od.hltl", *command[1:])
    assert done.returncode == 2 and message in done.stderr + done.stdout and "holds" not in done.stdout
    assert before == {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
