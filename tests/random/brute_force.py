"""The logic on explicit graphs, from its definitions. A fairness condition is a pair of sets of nodes: a path that
visits the first infinitely often must do so with the second."""
from collections import namedtuple


class Lasso(namedtuple("Lasso", "states loop")):
    def after(self, at):
        return at + 1 if at + 1 < len(self.states) else self.loop

    def segment_after(self, at, view):
        """The start of the next stutter segment or, in a last one, the next position."""
        later = at
        for _ in self.states:
            later = self.after(later)
            if view(self.states[later]) != view(self.states[at]):
                return later
        return self.after(at)


def closure(starts, successors):
    seen, pending = set(starts), list(starts)
    while pending:
        fresh = set(successors(pending.pop())) - seen
        seen |= fresh
        pending += fresh
    return seen


def reverse(nodes, successors):
    predecessors = {node: [] for node in nodes}
    for node in nodes:
        for target in successors[node]:
            if target in predecessors:
                predecessors[target].append(node)
    return predecessors


def fair_components(nodes, successors, fairness):
    """Strongly connected sets that a fair path can visit all of, for ever."""
    rest, predecessors = set(nodes), reverse(nodes, successors)
    while rest:
        root = next(iter(rest))
        forward = closure([root], lambda node: rest.intersection(successors[node]))
        component = closure([root], lambda node: forward.intersection(predecessors[node]))
        rest -= component
        if len(component) == 1 and root not in successors[root]:
            continue
        starved = {node for request, response in fairness if not component & response for node in component & request}
        yield from fair_components(component - starved, successors, fairness) if starved else [component]


class Traces:
    """The infinite fair traces of an expansion."""

    def __init__(self, graph):
        self.graph = graph
        self.components = list(fair_components(graph.successors, graph.successors, graph.fairness))
        self.recurrent = set().union(*self.components)
        self.live = closure(self.recurrent, reverse(graph.successors, graph.successors).get)
        self.initial = [at for at in graph.initial if at in self.live]
        self.successors = {at: [t for t in graph.successors[at] if t in self.live] for at in self.live}

    def walk(self, path, goal, within, rng):
        """Extends a path by at least one step, along a shortest way to the goal."""
        ways, seen = [[path[-1]]], set()
        for way in ways:
            options = [t for t in self.successors[way[-1]] if t in within and t not in seen]
            rng.shuffle(options)
            seen.update(options)
            for target in options:
                if target in goal:
                    return path + way[1:] + [target]
                ways.append(way + [target])

    def sample(self, rng, path=None):
        path = path or [rng.choice(self.initial)]
        for _ in range(rng.choice([0, 0, 1, 2, 3, 5])):
            path = path + [rng.choice(self.successors[path[-1]])]
        if path[-1] not in self.recurrent:
            path = self.walk(path, self.recurrent, self.live, rng)
        component, loop = next(c for c in self.components if path[-1] in c), len(path) - 1
        goals = [{rng.choice(sorted(component))} for _ in range(rng.choice([0, 0, 1, 2]))]
        for goal in goals + [response for _, response in self.graph.fairness]:
            if goal & component and not goal.intersection(path[loop:]):
                path = self.walk(path, goal, component, rng)
        return Lasso([self.graph.values[at] for at in self.walk(path, {path[loop]}, component, rng)[:-1]], loop)

    def reported(self, trace, rng):
        """The lassos that a trace of a result stands for, once it is shown to be a trace."""
        values = self.graph.values
        path = [values.index({name: state[name] for name in values[0]}) for state in trace["states"]]
        loop = trace["loop"]
        closed = path + ([] if loop is None else [path[loop]])
        assert path[0] in self.initial and all(b in self.successors[a] for a, b in zip(closed, closed[1:])), trace
        if loop is None:
            return [self.sample(rng, path) for _ in range(20)]
        assert all(response.intersection(path[loop:]) or not request.intersection(path[loop:])
                   for request, response in self.graph.fairness), trace
        return [Lasso([values[at] for at in path], loop)]

    def exists(self, wanted, unwanted=()):
        """Whether some trace is accepted by every watcher in `wanted`, and by none in `unwanted`."""
        watchers, values = [*wanted, *unwanted], self.graph.values

        def enter(targets, memories):
            nodes = [(at, *(watcher.step(memory, values[at]) if memory is not LOST else LOST
                            for watcher, memory in zip(watchers, memories))) for at in targets]
            return [node for node in nodes if LOST not in node[1:len(wanted) + 1]]

        successors = {}
        nodes = closure(enter(self.initial, [None] * len(watchers)),
                        lambda node: successors.setdefault(node, enter(self.successors[node[0]], node[1:])))
        fairness = [tuple({node for node in nodes if node[0] in part} for part in pair) for pair in self.graph.fairness]
        for place, watcher in enumerate(watchers, 1):
            content = {node for node in nodes if node[place] is not LOST and watcher.content(node[place])}
            fairness.append((nodes, content) if place <= len(wanted) else (content, set()))
        return any(fair_components(nodes, successors, fairness))


# A deterministic automaton on one trace, whose memory starts as None. It accepts if it is content infinitely often.
Watcher = namedtuple("Watcher", "step content", defaults=[lambda memory: True])
LOST = "lost"


def starts_with(view, value):
    return Watcher(lambda memory, state: True if memory or view(state) == value else LOST)


def keeps(view, value):
    return Watcher(lambda memory, state: True if view(state) == value else LOST)


def follows(view, lasso):
    def step(memory, state):
        at = 0 if memory is None else lasso.after(memory)
        return at if view(state) == view(lasso.states[at]) else LOST

    return Watcher(step)


def follows_stuttering(view, lasso):
    def shown(at):
        return view(lasso.states[at])

    def step(memory, state):
        if memory is not None and view(state) == shown(memory[0]):
            return memory[0], False
        at = 0 if memory is None else lasso.segment_after(memory[0], view)
        return (at, True) if view(state) == shown(at) else LOST

    return Watcher(step, lambda memory: memory[1] or shown(lasso.segment_after(memory[0], view)) == shown(memory[0]))


def truth(formula, lassos, at, context):
    """A formula is a function of the lassos and positions, or (operator, stutter set or context, operands...)."""
    if callable(formula):
        return formula(lassos, at)
    operator, subscript, *operands = formula

    def holds(index, where=at):
        return truth(operands[index], lassos, where, subscript if operator == "<>" else context)

    def step(where):
        return tuple(position if place not in context else lasso.after(position) if subscript is None
                     else lasso.segment_after(position, lambda state: state[subscript])
                     for place, (lasso, position) in enumerate(zip(lassos, where)))

    if operator in ("!", "<>"):
        return holds(0) != (operator == "!")
    if operator in ("&", "|", "->"):
        return holds(0) and holds(1) if operator == "&" else holds(0) == (operator == "|") or holds(1)
    if operator == "X":
        return holds(0, step(at))
    seen, where = set(), at
    while where not in seen:
        seen.add(where)
        if holds(-1, where) != (operator == "G"):
            return operator != "G"
        if operator == "U" and not holds(0, where):
            return False
        where = step(where)
    return operator == "G"
