"""Random claims about a model. Each knows which lassos of its leading `forall`s refute it."""
from collections import namedtuple

import brute_force as brute
from smv_models import literal

Claim = namedtuple("Claim", "prefix body refuted_by")


def view_of(names):
    return lambda state: tuple(state[name] for name in names)


def spelt(prefix, body):
    return "".join(f"{'forall' if kind == 'A' else 'exists'} {trace}. " for kind, trace in zip(prefix, "xyz")) + body


def negation(claim):
    return spelt(claim.prefix.translate(str.maketrans("AE", "EA")), f"!({claim.body})")


def agrees(names, timing, lasso):
    view = view_of(names)
    if timing == "at start":
        return brute.starts_with(view, view(lasso.states[0]))
    return (brute.follows if timing == "always" else brute.follows_stuttering)(view, lasso)


def comparison(model, traces, rng):
    """A premise and a conclusion, or a demand for another run, that compare variables of two runs."""
    low, out = (rng.choice(model.variables + model.inputs) for _ in range(2))
    secret = rng.choice(model.variables)
    value = rng.choice(secret.values)
    timings = rng.choice([("at start", "always"), ("at start", "stuttering"), ("always", "always"),
                          ("always", "stuttering")])
    premise, conclusion = (
        {"at start": "", "always": "G ", "stuttering": f"G_{{{v.name}}} "}[timing] + f"({v.name}[x] = {v.name}[y])"
        for v, timing in zip((low, out), timings))

    def watchers(x):
        return [agrees([v.name], timing, x) for v, timing in zip((low, out), timings)]

    if rng.random() < 0.5:
        return Claim("AA", f"{premise} -> {conclusion}", (1, lambda x: traces.exists(watchers(x)[:1], watchers(x)[1:])))
    purged = brute.starts_with(view_of([secret.name]), (value,))
    return Claim("AE", f"{secret.name}[y] = {literal(value)} & {premise} & {conclusion}",
                 (1, lambda x: not traces.exists([purged, *watchers(x)])))


def formula(rng, atom, depth, gamma, contexts):
    """Text and tree. Operands are often repeated, which makes formulas fold as they are rewritten."""
    if depth == 0 or rng.random() < 0.15:
        return atom()
    left, right = (formula(rng, atom, depth - 1, gamma, contexts) for _ in range(2))
    mark = f"_{{{gamma}}}" if gamma else ""
    operator = rng.choice(["!", "&", "|", "->", "X", "F", "G", "G", "U", "idle"] + ["<>"] * contexts)
    if operator == "idle":
        return (f"({left[0]} & ({right[0]} -> F{mark} {right[0]}))",
                ("&", None, left[1], ("->", None, right[1], ("F", gamma, right[1]))))
    if operator == "<>":
        place = rng.randrange(2)
        return (f"(<{'xy'[place]}> X{mark} <x,y> {left[0]})", ("<>", {place}, ("X", gamma, ("<>", {0, 1}, left[1]))))
    if operator in ("&", "|", "->", "U"):
        return f"({left[0]} {operator}{mark * (operator == 'U')} {right[0]})", (operator, gamma, left[1], right[1])
    return f"({operator}{mark * (operator != '!')} {left[0]})", (operator, gamma, left[1])


def hyper(model, rng):
    variables = model.variables + model.inputs

    def atom():
        v, place = rng.choice(variables), rng.randrange(2)
        value = rng.choice(v.values)
        if rng.random() < 0.4:
            return (f"({v.name}[x] = {v.name}[y])",
                    lambda ls, at: ls[0].states[at[0]][v.name] == ls[1].states[at[1]][v.name])
        return (f"({v.name}[{'xy'[place]}] = {literal(value)})",
                lambda ls, at: ls[place].states[at[place]][v.name] == value)

    text, tree = formula(rng, atom, 3, rng.choice([None, rng.choice(variables).name]), rng.random() < 0.3)
    return Claim("AA", text, (2, lambda x, y: not brute.truth(tree, [x, y], (0, 0), {0, 1})))


def linear(model, rng):
    """For LTLSPEC, with next() and past operators."""
    def atom():
        term, past = model.atom(True, True), rng.choice([None, None, None, "Y", "O", "H"])

        def now(lasso, at):
            later = {f"next({name})": value for name, value in lasso.states[lasso.after(at)].items()}
            return term.value({**lasso.states[at], **later})

        def value(lassos, at):
            if past in ("O", "H"):
                return (any if past == "O" else all)(now(lassos[0], time) for time in range(at[0] + 1))
            return now(lassos[0], at[0]) if past is None else at[0] > 0 and now(lassos[0], at[0] - 1)

        return f"({past or ''} {term.text})", value

    def refutes(x):
        # In its second round, a loop has the past that it always will.
        unrolled = brute.Lasso(x.states + x.states[x.loop:], len(x.states))
        return not brute.truth(tree, [unrolled], (0,), {0})

    text, tree = formula(rng, atom, 2, None, False)
    return Claim("A", text, (1, refutes))
