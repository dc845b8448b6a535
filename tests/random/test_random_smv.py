"""Random SMV texts through the whole program, against brute force.

A counterexample must be a trace of the expansion and refute the claim there. A `holds` must survive many sampled
lassos, each set against all inner traces. HYPERSTRIDE_SEEDS=FIRST:LAST picks the models.
"""
import itertools
import os
import random
from pathlib import Path

import pytest

import brute_force as brute
import named_properties
import sentences
from smv_models import Expansion, Model

FIRST, LAST = map(int, os.environ.get("HYPERSTRIDE_SEEDS", "0:100").split(":"))
BATCH = 25
SAMPLES = 24
UNSEEN = "VAR unseen : 0..2; IVAR nudge : boolean; ASSIGN next(unseen) := nudge ? (unseen + 1) mod 3 : unseen;"


class Case:
    def __init__(self, program, seed):
        self.program, self.rng = program, random.Random(seed)
        self.model = Model(self.rng)
        self.graph = Expansion(self.model)
        self.traces = brute.Traces(self.graph)
        self.samples = [self.traces.sample(self.rng) for _ in range(SAMPLES if self.traces.initial else 0)]

    def check(self, text, *options, copies=1):
        Path("m.smv").write_text(text)
        engine = self.rng.choice(["compare", "compare", "auto"])
        return self.program.json("check", *["m.smv"] * copies, "--engine", engine, "--bound", 3, *options)

    def is_refuted(self, refuter):
        count, refutes = refuter
        tuples = list(itertools.product(self.samples, repeat=count))
        return any(refutes(*lassos) for lassos in self.rng.sample(tuples, min(len(tuples), 3 * SAMPLES)))

    def judge(self, result, refuters):
        """The claim is that no refuter succeeds."""
        if result["verdict"] == "unknown":
            assert result["fragment"] == "general", result
        elif result["verdict"] == "holds":
            assert not any(map(self.is_refuted, refuters)), result
        else:
            reported = [self.traces.reported(trace, self.rng) for trace in result["traces"].values()]
            assert any(refutes(*lassos) for count, refutes in refuters
                       for lassos in itertools.product(*reported[:count])), result

    def invariant(self):
        # An atom does not fold, so it speaks of steps exactly if it seems to.
        term = self.model.atom(True, True) if self.rng.random() < 0.5 else self.model.condition()
        on_steps = "next" in term.text or "pin" in term.text
        places = self.graph.steps if on_steps else [self.graph.values[at] for at in self.graph.successors]
        return f"INVARSPEC {term.text}", all(map(term.value, places))

    def specifications(self):
        rng, model = self.rng, self.model
        invariants = [self.invariant() for _ in range(3)]
        linear = [sentences.linear(model, rng) for _ in range(2)]
        hyper = [sentences.comparison(model, self.traces, rng) for _ in range(2)] + [sentences.hyper(model, rng)]
        lines = ([text for text, _ in invariants] + [f"LTLSPEC {claim.body}" for claim in linear]
                 + [f"HLTLSPEC {sentences.spelt(claim.prefix, claim.body)}" for claim in hyper]
                 + [f"HLTLSPEC {sentences.negation(claim)}" for claim in hyper])
        results = self.check(model.text(lines))["specifications"]
        verdicts = [result["verdict"] for result in results]
        assert verdicts[:3] == ["holds" if truth else "violated" for _, truth in invariants]
        for claim, result in zip(linear + hyper, results[3:]):
            self.judge(result, [claim.refuted_by])
        for pair in zip(verdicts[5:8], verdicts[8:]):
            assert "unknown" in pair or pair[0] != pair[1], "negation flips the verdict"

        order = rng.sample(range(8), 8)
        again = self.check(model.text([lines[i] for i in order], UNSEEN))["specifications"]
        for index, result in zip(order, again):
            assert result["verdict"] == verdicts[index] or result["fragment"] == "general" and "unknown" in (
                result["verdict"], verdicts[index]), "an unseen variable and the order change nothing"

    def named_property(self):
        rng, name = self.rng, self.rng.choice(named_properties.NAMES)
        low, high = rng.sample(self.model.variables + self.model.inputs, 2)
        low, high = rng.choice([low, None]), high if name.endswith("noninterference") else None
        out, lockstep = rng.choice(self.model.variables), rng.random() < 0.5
        given = {option: (v, rng.choice(["", "", "", " at start", " always"]))
                 for option, v in (("--low-in", low), ("--high-in", high)) if v}
        options = [word for option, (v, timing) in given.items() for word in (option, v.name + timing)]
        result = self.check(self.model.text(), "--property", name, "--low-out", out.name, *options,
                            *["--lockstep"] * lockstep, copies=2 if name == "refinement" else 1)
        if "error" in result:
            assert "no purged run" in result["error"]["message"], result
            assert self.traces.initial and not named_properties.purge(self.traces, high, "always")
            return

        choices = []
        for reading, (variable, timing) in zip(result.get("readings", []), given.values(), strict=True):
            if timing:
                assert reading["compared"] == timing.strip()
            else:
                named_properties.check_reading(self.traces, variable, out, reading)
            both = "leaves it open" in reading["why"]
            choices.append([(variable.name, t) for t in (["at start", "always"] if both else [reading["compared"]])])
        refuters = [named_properties.refuter(name, self.traces, low, high, out, dict(timings), lockstep)
                    for timings in itertools.product(*choices)]
        self.judge(result, list(filter(None, refuters)))

    def census(self):
        Path("m.smv").write_text(self.model.text())
        assert self.program.json("info", "m.smv")["reachable_states"] == self.graph.reachable_states


@pytest.mark.parametrize("first", range(FIRST, LAST, BATCH))
def test_random_models_get_the_verdicts_of_brute_force(run, first):
    for seed in range(first, min(first + BATCH, LAST)):
        case = Case(run, seed)
        try:
            case.specifications()
            case.named_property()
            case.census()
        except (AssertionError, KeyError) as error:
            raise AssertionError(f"seed {seed}:\n{Path('m.smv').read_text()}") from error
