import json
import os
import re
import subprocess
from pathlib import Path

LEAK = ("examples/delay_leak.smv", "examples/od.hltl", "--bound", 9)

# The report forbids scripts, so this page looks into it from outside.
INSPECTOR = """<iframe src="report.html" width="1000" height="800" onload="
  const page = this.contentDocument;
  const shown = selector => [...page.querySelectorAll(selector)].filter(e => e.getClientRects().length > 0);
  const look = () => ({steps: shown('.step').map(e => e.textContent), names: shown('.name').map(e => e.textContent),
    ...Object.fromEntries(['.segment', '.match', '.loop', 'rect.failure', 'img'].map(s => [s, shown(s).length]))});
  const real = look();
  page.querySelector('label[for=stuttered]').click();
  document.body.textContent = JSON.stringify({real, stuttered: look()});
"></iframe>"""


def in_chromium():
    Path("inspector.html").write_text(INSPECTOR)
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
               "--disable-background-networking", "--disable-component-update", "--allow-file-access-from-files",
               f"--user-data-dir={Path.cwd() / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else []),
               "--dump-dom", Path("inspector.html").resolve().as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    return json.loads(re.search(r"<body>(.*)</body>", page, re.S)[1].replace("&lt;", "<").replace("&gt;", ">"))


def test_the_page_draws_segments_matches_loops_and_the_failure_in_both_views(run):
    assert run("check", *LEAK, "--html", "report.html").returncode == 1
    assert not re.search(r"<script|src=|href=|https?:", Path("report.html").read_text())
    views = in_chromium()
    for view in views.values():
        assert [view[part] for part in (".segment", ".match", ".loop", "rect.failure")] == [4, 3, 2, 2]
    assert len(views["real"]["steps"]) > 8 and len(views["stuttered"]["steps"]) == 4


def test_names_from_the_model_stay_text(run):
    name = "</text></svg><img src=x>"
    Path("m.kripke").write_text(f'AP: "{name}"\nInit: 0\n--BODY--\nState: 0 {{}}\n0\n--END--')
    run("check", "m.kripke", "-e", f'forall x. G "{name}"[x]', "--html", "report.html")
    view = in_chromium()["real"]
    assert name in view["names"] and view["img"] == 0


def test_the_dump_has_the_values_of_the_json(run):
    result = run.json("check", *LEAK, "--vcd", "leak.vcd")
    header, changes = Path("leak.vcd").read_text().split("$enddefinitions $end")
    for trace, scope in re.findall(r"\$scope module (\w+) \$end(.*?)\$upscope", header, re.S):
        code = re.search(r"\$var integer 32 (\S+) wait ", scope)[1]
        values = [int(bits, 2) for bits in re.findall(rf"^b([01]+) {re.escape(code)}$", changes, re.M)]
        assert values == sorted({state["wait"] for state in result["traces"][trace]["states"]})
    assert header.count("in_loop") == 2


def test_a_file_is_written_whole_or_not_at_all(run):
    Path("report.html").write_text("earlier")
    limited = subprocess.run(["bash", "-c", 'trap "" XFSZ; ulimit -f 1; exec "$@"', "-", run.binary, "check",
                              *map(str, LEAK), "--html", "report.html"], capture_output=True, text=True)
    assert limited.returncode == 2 and "cannot write" in limited.stderr
    assert Path("report.html").read_text() == "earlier" and sorted(os.listdir()) == ["examples", "report.html"]
