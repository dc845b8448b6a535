"""Compares the Verilog reader with Icarus Verilog: a 0 or 1 there is forced here, and an `x` there is free here."""
import os
import subprocess
from pathlib import Path

import pytest

from verilog_designs import Design

FIRST, LAST = map(int, os.environ.get("HYPERSTRIDE_DESIGNS", "0:12").split(":"))


def over_time(steps):
    return " & ".join("X " * time + f"({' & '.join(parts)})" for time, parts in enumerate(steps))


def outputs_are(rows, trace, for_x):
    """With no digit for `x`, only the other bits are spoken of."""
    def one(name, bits):
        mask = "".join("0" if bit == "x" and for_x is None else "1" for bit in bits)
        return f"({name}[{trace}] & {len(bits)}'b{mask}) = {len(bits)}'b{bits.replace('x', for_x or '0')}"
    return over_time([[one(*output) for output in row.items()] for row in rows])


@pytest.mark.parametrize("seed", range(FIRST, LAST))
@pytest.mark.parametrize("source", ["design.v", "design.sv"])
def test_a_design_does_what_icarus_simulates(run, source, seed):
    options = ["--yosys", run.slang_yosys()] if source.endswith(".sv") else []
    design = Design(seed)
    Path(source).write_text(design.text())
    Path("bench.v").write_text(design.bench())
    subprocess.run(["iverilog", "-gstrict-expr-width", "bench.v", source], check=True)
    printed = subprocess.run(["vvp", "a.out"], check=True, capture_output=True, text=True).stdout
    rows = [dict(zip(design.outputs, line.split())) for line in printed.splitlines()]
    assert len(rows) == len(design.stimuli) and "x" in printed

    def driven(trace):
        return over_time([[f"unsigned({name}[{trace}]) = {value}" for name, value in step.items()]
                          for step in design.stimuli])

    def check(formula):
        Path("formula").write_text(formula)
        return run("check", source, "formula", "--bound", len(rows), *options)

    forced = check(f"forall x. {driven('x')} -> {outputs_are(rows, 'x', None)}")
    assert forced.returncode in (0, 3), forced.stdout[-1500:] + forced.stderr
    free = check(f"exists x. exists y. {driven('x')} & {driven('y')} & {outputs_are(rows, 'x', '0')} & "
                 + outputs_are(rows, "y", "1"))
    assert free.returncode == 0, free.stdout[:300] + free.stderr
