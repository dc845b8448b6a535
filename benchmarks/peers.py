#!/usr/bin/env python3
"""Times hyperstride beside the solvers that other hyperproperty checkers are built on, in one run.

With alternation, `check --bound K` meets Z3 and DepQBF on the smallest export at that bound, with a common loop point.
Without, `check` meets ABC's bmc3 and pdr on the self-composition, in the safety encoding wherever that gives the right
answer. The others are not charged for the export, and a time-out counts at the limit.
"""
import argparse
import json
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import BINARY, timed

NOTICEABLE = 0.1
GROUPS = ("alternation", "counterexamples", "proofs")


@dataclass
class Row:
    group: str
    ours: float
    theirs: dict[str, float]


class Contest:
    def __init__(self, files: list[Path], limit: float, scratch: Path) -> None:
        self.files, self.limit, self.scratch = files, limit, scratch

    def check(self, *options: str) -> tuple[float, dict[str, Any]]:
        seconds, text = timed([BINARY, "check", *self.files, "--json", *options], self.limit)
        return seconds, json.loads(text or "{}")

    def export(self, name: str, *options: str) -> Path | None:
        path = self.scratch / name
        path.unlink(missing_ok=True)
        timed([BINARY, "export", *self.files, "-o", path, *options], 60)
        return path if path.exists() else None

    def with_alternation(self, bound: int) -> Row | None:
        theirs = {}
        for solver, form in (("z3", "smt2"), ("depqbf", "qdimacs")):
            path = self.export(f"query.{form}", "--format", form, "--bound", str(bound), "--loops", "common")
            if path is None:
                return None
            seconds, text = timed([solver, path], self.limit)
            theirs[solver] = seconds if text.strip().lower() in ("sat", "unsat") else self.limit
        return Row("alternation", self.check("--bound", str(bound))[0], theirs)

    def abc(self, circuit: Path, engine: str) -> tuple[float, bool | None]:
        """The time, and whether the output can rise."""
        seconds, text = timed(["berkeley-abc", "-c", f"read {circuit}; {engine}"], self.limit)
        rises = True if "was asserted" in text else False if "Property proved" in text else None
        return self.limit if rises is None else seconds, rises

    def without_alternation(self) -> Row | None:
        ours, result = self.check()
        circuit = self.export("product.aig", "--format", "aiger", "--safety")
        if circuit is None:
            return None
        pdr, rises = self.abc(circuit, "pdr")
        if "traces" in result or (rises and not result):
            return Row("counterexamples", ours, {"pdr": pdr, "bmc3": self.abc(circuit, "bmc3")[0]})
        if rises and self.export("product.aig", "--format", "aiger"):
            pdr, rises = self.abc(circuit, "pdr")
            if rises:
                raise SystemExit(f"ABC contradicts hyperstride on {self.files}")
        return Row("proofs", ours, {"pdr": pdr})


def alternates(contest: Contest) -> bool:
    return contest.export("probe.cnf", "--format", "dimacs", "--bound", "1") is None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", type=Path, nargs="+", help="suite.jsonl files, or their directories")
    parser.add_argument("--timeout", type=float, default=60)
    parser.add_argument("--bound", type=int, default=10, help="where a case has neither bound nor peer_bound")
    parser.add_argument("--match", default="")
    parser.add_argument("--only", choices=["alternating", "plain"])
    arguments = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for suite in (path / "suite.jsonl" if path.is_dir() else path for path in arguments.suites):
            for case in map(json.loads, suite.read_text().splitlines()):
                if "formula" not in case or arguments.match not in case["name"]:
                    continue
                files = [suite.parent / name for name in [*case["models"], case["formula"]]]
                contest = Contest(files, arguments.timeout, Path(scratch))
                alternating = alternates(contest)
                if arguments.only not in (None, "alternating" if alternating else "plain"):
                    continue
                bound = max(1, case.get("bound", case.get("peer_bound", arguments.bound)))
                row = contest.with_alternation(bound) if alternating else contest.without_alternation()
                if row is None:
                    print(f"{case['name']:<32}no export")
                    continue
                rows.append(row)
                others = "".join(f"{solver:>8}{seconds:7.2f}" for solver, seconds in row.theirs.items())
                print(f"{case['name']:<32}{row.group:<16}ours{row.ours:7.2f}{others}", flush=True)
    for group in GROUPS:
        pairs = [(row.ours, min(row.theirs.values())) for row in rows if row.group == group]
        ratios = [theirs / ours for ours, theirs in pairs if max(ours, theirs) > NOTICEABLE]
        if ratios:
            print(f"{group}: {statistics.geometric_mean(ratios):.2f} times as fast as the best other solver, "
                  f"over the {len(ratios)} of {len(pairs)} cases where either takes more than {NOTICEABLE} s")


if __name__ == "__main__":
    main()
