"""What the properties by name mean, under each reading of their inputs."""
import brute_force as brute
from sentences import agrees, view_of

NAMES = ["observational-determinism", "noninterference", "noninterference", "generalised-noninterference", "refinement"]


def purge(traces, secret, timing):
    """A watcher for the purged secret; None if no run has one."""
    ordered = sorted(secret.values, key=lambda value: (isinstance(value, str), value != 0, value))
    make = brute.starts_with if timing == "at start" else brute.keeps
    return next((w for w in (make(view_of([secret.name]), (v,)) for v in ordered) if traces.exists([w])), None)


def refuter(name, traces, low, high, out, timings, lockstep):
    """How many lassos it takes and whether they refute the property. None if no run meets the reading."""
    pace = "always" if lockstep else "stuttering"

    def same(variable, lasso, paced):
        if variable is None:
            return []
        timing = timings[variable.name]
        return [agrees([variable.name], pace if timing == "always" and paced else timing, lasso)]

    def shows(lasso):
        return [agrees([out.name], pace, lasso)]

    if name == "observational-determinism":
        return 1, lambda x: traces.exists(same(low, x, False), shows(x))
    if name == "refinement":
        return 1, lambda x: not traces.exists(same(low, x, True) + shows(x))
    if name == "generalised-noninterference":
        return 2, lambda x, y: not traces.exists(same(high, x, True) + same(low, y, True) + shows(y))
    purged = purge(traces, high, timings[high.name])
    return purged and (1, lambda x: not traces.exists([purged] + same(low, x, False) + shows(x)))


def possible_next_values(traces, name):
    """For each state that lies on a trace, the values that the variable can take after it."""
    values, inputs = traces.graph.values, {}
    for at in brute.closure(traces.initial, traces.successors.get):
        state = tuple(value for key, value in values[at].items() if key != "pin")
        inputs.setdefault(state, (values[at][name], set()))[1].update(values[t][name] for t in traces.successors[at])
    return list(inputs.values())


def check_reading(traces, variable, out, reading):
    """That a name is read as the manual says."""
    options = possible_next_values(traces, variable.name)
    if reading["why"] == "never changes":
        assert all(later == {now} for now, later in options)
    elif reading["why"] == "an output too":
        assert variable is out or "plain" in (variable.kind, out.kind)
    elif reading["compared"] == "always":
        assert variable.kind != "frozen"
    else:
        assert variable.kind not in ("input", "frozen") and variable is not out
        assert any(later != {now} for now, later in options)
