"""Sets the aligned products against brute force, on graphs with dead ends, unfair runs and runs that stop sending."""
import os
import random
from itertools import product
from pathlib import Path

import pytest

FIRST, LAST = map(int, os.environ.get("HYPERSTRIDE_SEEDS", "0:100").split(":"))
NAMES = ["put", "word", "get", "result", "more"]


class Graph:
    """Every cycle is a state that loops to itself and nowhere else, so the traces can be listed."""

    def __init__(self, generator):
        size = generator.randint(3, 9)
        odds = [generator.choice([0.15, 0.5, 0.85]) for _ in NAMES]
        self.labels = [{name for name, chance in zip(NAMES, odds) if generator.random() < chance} for _ in range(size)]
        self.successors = []
        for state in range(size):
            later = list(range(state + 1, size))
            kind = generator.random()
            self.successors.append([state] if not later or kind < 0.15 else [] if kind < 0.2 else
                                   generator.sample(later, min(len(later), generator.randint(1, 2))))
        self.initial = generator.sample(range(3), generator.randint(1, 2))
        self.fair = generator.sample(range(size), size - 1) if generator.random() < 0.3 else list(range(size))

    def text(self):
        def numbers(items):
            return " ".join(map(str, items))
        states = [f"State: {state} {{{numbers(i for i, name in enumerate(NAMES) if name in labels)}}}\n"
                  f"{numbers(self.successors[state])}\n" for state, labels in enumerate(self.labels)]
        names = " ".join(f'"{name}"' for name in NAMES)
        head = f"AP: {names}\nInit: {numbers(self.initial)}\nFair: {numbers(self.fair)}\n"
        return f"{head}--BODY--\n{''.join(states)}--END--"

    def traces(self, states=None):
        """Each with its last state repeated often enough to outlast every stem."""
        for state in self.initial if states is None else states:
            if self.successors[state] != [state]:
                yield from ([self.labels[state], *rest] for rest in self.traces(self.successors[state]))
            elif state in self.fair:
                yield [self.labels[state]] * 20


def agree(streams, one, other):
    def sent(trace, data, condition):
        return [data in labels for labels in trace if condition in labels]
    return all(a == b for stream in streams for a, b in zip(sent(one, *stream), sent(other, *stream)))


def as_text(streams):
    return " & ".join(f"({data} when {condition})[x] = ({data} when {condition})[y]" for data, condition in streams)


@pytest.mark.parametrize("block", range(FIRST, LAST, 50))
def test_an_aligned_verdict_is_that_of_brute_force(run, block):
    verdicts = []
    for seed in range(block, block + 50):
        generator = random.Random(seed)
        graphs = [Graph(generator) for _ in range(generator.randint(1, 2))]
        inputs = generator.choice([[("word", "put")], [("word", "put")], [("word", "put"), ("result", "more")]])
        outputs = generator.choice([[("result", "get")], [("word", "get")], [("result", "get"), ("more", "get")]])
        paths = [f"{place}.kripke" for place in range(len(graphs))]
        for path, graph in zip(paths, graphs):
            Path(path).write_text(graph.text())
        holds = all(agree(outputs, x, y) or not agree(inputs, x, y)
                    for x, y in product(list(graphs[0].traces()), list(graphs[-1].traces())))
        # At this bound the search finds nothing, and leaves the answer to the products.
        result = run.json("check", *paths, "-e", f"forall x. forall y. {as_text(inputs)} -> {as_text(outputs)}",
                          "--engine", "auto", "--bound", 1, "--timeout", 0.5)
        assert result.get("verdict") in ("unknown", "holds" if holds else "violated"), (seed, result)
        verdicts.append(result["verdict"])
    assert "holds" in verdicts and "violated" in verdicts
