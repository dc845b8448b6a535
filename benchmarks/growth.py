#!/usr/bin/env python3
"""Shows how the encoding grows with the bound, and how reading grows with the model."""
import argparse
import tempfile
from pathlib import Path

from measure import BINARY, ROOT, timed


def clauses(formula: str, bound: int) -> int:
    examples = ROOT / "examples"
    _, text = timed([BINARY, "export", examples / "delay_leak.smv", examples / formula,
                     "--format", "dimacs", "--loops", "common", "--bound", str(bound)], 600)
    return int(text.split(maxsplit=4)[3])


def maze(kilobytes: int) -> str:
    """A robot among walls that are listed cell by cell, as in the largest planning models."""
    cells = [(i * 7919 % 1000, i * 104729 % 997) for i in range(kilobytes * 1000 // 25)]
    walls = "\n  | ".join(f"(x = {x} & y = {y})" for x, y in cells)
    return f"""MODULE main VAR x : 0..999; y : 0..999; DEFINE wall := {walls};
ASSIGN init(x) := 0; init(y) := 0; next(x) := wall ? x : {{x, y}}; next(y) := wall ? y : 0..999;"""


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(f"{'clauses at bound':<28}{20:>9}{40:>9}{80:>9}  ratio 80/40")
    for title, formula in (("lock step", "od_lockstep.hltl"), ("two stuttering traces", "od.hltl")):
        counts = [clauses(formula, bound) for bound in (20, 40, 80)]
        print(f"{title:<28}" + "".join(f"{count:>9}" for count in counts) + f"  {counts[2] / counts[1]:.2f}")
    with tempfile.TemporaryDirectory() as directory:
        model = Path(directory) / "maze.smv"
        seconds = []
        for kilobytes in (300, 3000):
            model.write_text(maze(kilobytes))
            command: list[str | Path] = [BINARY, "translate", model, "-e", "forall t. wall[t]", "--to", "ltl"]
            seconds.append(min(timed(command, 600)[0] for _ in range(5)))
        print(f"reading 0.3 MB: {seconds[0]:.3f} s, 3 MB: {seconds[1]:.3f} s, ratio {seconds[1] / seconds[0]:.1f}")


if __name__ == "__main__":
    main()
