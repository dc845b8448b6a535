"""Random SMV texts, each with its meaning worked out here, so that the program's reader has no part in the answer."""
import itertools
from collections import namedtuple

# An expression: its text, and its value in an environment. Next values are under "next(name)".
Term = namedtuple("Term", "text value")
Variable = namedtuple("Variable", "name type values kind")

BOOLEAN = ("boolean", (False, True))
TYPES = [BOOLEAN] * 4 + [("0..2", (0, 1, 2)), ("1..2", (1, 2)), ("{-1, 1}", (-1, 1)), ("-1..1", (-1, 0, 1)),
                         ("{busy, idle}", ("busy", "idle")), ("{2, idle}", (2, "idle"))]
KINDS = ["assigned"] * 4 + ["trans"] * 2 + ["free", "frozen", "frozen", "plain", "register"]


def literal(value):
    return str(value).upper() if isinstance(value, bool) else str(value)


def constant(value):
    return Term(literal(value), lambda env: value)


def read(name, text=None):
    return Term(text or name, lambda env: env[name])


def combine(template, function, *terms):
    return Term(template.format(*(term.text for term in terms)),
                lambda env: function(*(term.value(env) for term in terms)))


class Model:
    """`rules` has, for the start, for each state and for each step, the terms that must be true."""

    def __init__(self, rng):
        self.rng = rng
        self.inputs = [Variable("pin", *rng.choice(TYPES[:5]), "input")] if rng.random() < 0.6 else []
        self.variables, self.lines, self.modules, self.fairness = [], [], [], []
        self.rules = {"INIT": [], "INVAR": [], "TRANS": []}
        self.lines += [f"IVAR {v.name} : {v.type};" for v in self.inputs]
        extra = rng.choice([None, self.add_array, self.add_module, self.add_module])
        for name in ["a", "b", "c"][:2 if extra == self.add_array else rng.choice([2, 3, 3])]:
            self.add(Variable(name, *rng.choice(TYPES), rng.choice(KINDS)))
        if extra:
            extra()
        for section, odds in (("INIT", 0.15), ("INVAR", 0.15), ("TRANS", 0.3)):
            if rng.random() < odds:
                either = [self.condition(section == "TRANS", section == "TRANS") for _ in range(2)]
                self.state(section, combine("{} | {}", lambda p, q: p or q, *either))
        for _ in range(rng.choice([0, 0, 0, 1, 2, 3])):
            self.add_fairness()

    def text(self, specifications=(), more=""):
        return "\n".join([*self.modules, "MODULE main", *self.lines, more, *specifications, ""])

    def state(self, section, term):
        self.lines.append(f"{section} {term.text}")
        self.rules[section].append(term)

    def atom(self, inputs=False, nexts=False):
        rng = self.rng
        if not self.variables and not (inputs and self.inputs):
            return constant(rng.random() < 0.5)
        variable = rng.choice(self.variables + (self.inputs if inputs else []))
        later = nexts and variable.kind != "input" and rng.random() < 0.4
        term = read(f"next({variable.name})" if later else variable.name)
        if later and rng.random() < 0.4:
            return combine("({} = {})", lambda p, q: p == q, term, read(variable.name))
        if variable.kind == "element" and not later and rng.random() < 0.3:
            index = self.atom(inputs)
            return Term(f"r[{index.text} ? 1 : 0]", lambda env: env[f"r[{int(index.value(env))}]"])
        if variable.type == "boolean":
            return term if rng.random() < 0.5 else combine("!{}", lambda p: not p, term)
        if ".." in variable.type and rng.random() < 0.3:
            return combine("({} < {})", lambda p, q: p < q, term, constant(rng.choice(variable.values)))
        return combine("({} = {})", lambda p, q: p == q, term, constant(rng.choice(variable.values)))

    def condition(self, inputs=False, nexts=False):
        if self.rng.random() < 0.6:
            return self.atom(inputs, nexts)
        template, function = self.rng.choice([("({} & {})", lambda p, q: p and q), ("({} | {})", lambda p, q: p or q),
                                              ("({} xor {})", lambda p, q: p != q),
                                              ("({} -> {})", lambda p, q: q or not p)])
        return combine(template, function, self.atom(inputs, nexts), self.atom(inputs, nexts))

    def offer(self, variable, stepping, depth=1):
        """The right side of an assignment. Its value is a set, which may be empty or leave the variable's range."""
        rng, draw = self.rng, self.rng.random()
        if depth and draw < 0.45:
            test = self.condition(stepping)
            first, rest = self.offer(variable, stepping, 0), self.offer(variable, stepping, 0)
            if stepping and rng.random() < 0.05:
                return combine("case {} : {}; esac", lambda c, p: p if c else set(), test, first)
            return combine("case {} : {}; TRUE : {}; esac", lambda c, p, q: p if c else q, test, first, rest)
        if rng.random() < 0.25:
            members = rng.sample(variable.values, 2)
            return Term("{" + ", ".join(map(literal, members)) + "}", lambda env: set(members))
        alike = [v for v in self.variables + (self.inputs + [variable] if stepping else []) if v.type == variable.type]
        term = read(rng.choice(alike).name) if alike and rng.random() < 0.6 else constant(rng.choice(variable.values))
        if variable.type == "boolean" and rng.random() < 0.5:
            term = self.condition(stepping, stepping and rng.random() < 0.3)
        elif variable.type == "0..2" and stepping and rng.random() < 0.5:
            term = rng.choice([combine("({} + 1) mod 3", lambda n: (n + 1) % 3, read(variable.name))] * 3
                              + [combine("{} + 1", lambda n: n + 1, read(variable.name))])
        return Term(term.text, lambda env: {term.value(env)})

    def assign(self, section, target, key, offered):
        self.lines.append(f"ASSIGN {target} := {offered.text};")
        self.rules[section].append(Term("", lambda env: env[key] in offered.value(env)))

    def add(self, variable, declare=True):
        name, kind, rng = variable.name, variable.kind, self.rng
        later = f"next({name})"
        sources = [v for v in self.inputs + self.variables if v.type == variable.type and v.kind in ("input", "free")]
        if kind == "register" and not sources:
            return self.add(variable._replace(kind="assigned"))
        if declare:
            self.lines.append(f"{'FROZENVAR' if kind == 'frozen' else 'VAR'} {name} : {variable.type};")
        if kind != "plain" and rng.random() < (0.2 if kind in ("free", "frozen") else 0.7):
            self.assign("INIT", f"init({name})", name, self.offer(variable, False, 0))
        if kind == "frozen":
            self.rules["TRANS"].append(Term("", lambda env: env[later] == env[name]))
        elif kind == "plain":
            self.assign("INVAR", name, name, self.offer(variable, False))
        elif kind == "register":
            self.assign("TRANS", later, later, combine("{}", lambda v: {v}, read(rng.choice(sources).name)))
        elif kind == "trans":
            test, first, rest = self.condition(True), self.offer(variable, True, 0), self.offer(variable, True, 0)
            self.state("TRANS", combine("{1} ? {0} in {2} : {0} in {3}", lambda v, c, p, q: v in (p if c else q),
                                        read(later), test, first, rest))
        elif kind != "free":
            self.assign("TRANS", later, later, self.offer(variable, True))
        self.variables.append(variable)

    def add_array(self):
        self.lines.append("VAR r : array 0..1 of boolean;")
        self.add(Variable("r[0]", *BOOLEAN, "assigned"), declare=False)
        self.add(Variable("r[1]", *BOOLEAN, "element"), declare=False)

    def add_module(self):
        # The instance may share its name with a constant.
        name, actual = self.rng.choice(["m", "idle"]), self.condition(True)
        body, function = self.rng.choice([("p", lambda v, p: p), ("v xor p", lambda v, p: v != p),
                                          ("v | p", lambda v, p: v or p)])
        self.modules.append(f"MODULE cell(p)\nVAR v : boolean;\nASSIGN init(v) := FALSE; next(v) := {body};")
        self.lines.append(f"VAR {name} : cell({actual.text});")
        full = f"{name}.v"
        self.rules["INIT"].append(Term("", lambda env: not env[full]))
        self.rules["TRANS"].append(Term("", lambda env: env[f"next({full})"] == function(env[full], actual.value(env))))
        self.variables.append(Variable(full, *BOOLEAN, "member"))

    def add_fairness(self):
        if self.rng.random() < 0.25:
            request, response = self.condition(), self.condition()
            self.lines.append(f"COMPASSION ({request.text}, {response.text})")
        else:
            request, response = constant(True), self.condition(True)
            self.lines.append(f"{self.rng.choice(['FAIRNESS', 'JUSTICE'])} {response.text}")
        self.fairness.append((request, response))


def valuations(variables):
    names = [variable.name for variable in variables]
    return [dict(zip(names, values)) for values in itertools.product(*(variable.values for variable in variables))]


class Expansion:
    """The reachable part of a model as a graph. A position is a state with the inputs of the step that leaves it."""

    def __init__(self, model):
        def obeys(section, env):
            return all(rule.value(env) for rule in model.rules[section])

        states = [state for state in valuations(model.variables) if obeys("INVAR", state)]
        primed = [{f"next({name})": value for name, value in state.items()} for state in states]
        inputs = valuations(model.inputs)
        width = len(inputs)
        self.values = [{**state, **chosen} for state in states for chosen in inputs]
        self.initial = [s * width + i for s, state in enumerate(states) if obeys("INIT", state) for i in range(width)]
        self.successors, self.steps = {}, []
        pending = list(self.initial)
        while pending:
            at = pending.pop()
            if at not in self.successors:
                targets = [t for t, later in enumerate(primed) if obeys("TRANS", {**self.values[at], **later})]
                self.steps += [{**self.values[at], **primed[t]} for t in targets]
                self.successors[at] = [t * width + i for t in targets for i in range(width)]
                pending += self.successors[at]
        self.reachable_states = len(self.successors) // width
        self.fairness = [tuple({at for at in self.successors if term.value(self.values[at])} for term in pair)
                         for pair in model.fairness]
