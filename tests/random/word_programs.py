"""Random programs on words, as SMV with a program counter, and sentences about pairs of them."""
import copy
import random

WORDS = ["i", "s", "t"]


class Programs:
    """Statements are lists: ["set", word, term], ["emit", term], ["if", test, yes, no], ["while", test, body]."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.width = self.random.choice([2, 2, 3])
        self.reads = self.random.random() < 0.35
        self.restriction = self.random.choice([""] * 8 + ["INIT k <= n", "INVAR s != n", "JUSTICE !writes",
                                                          "TRANS coin -> item = s + k"])
        self.first = self.block(2) if self.random.random() < 0.7 else [["while", "TRUE", self.block(1)]]
        self.second = self.changed(self.first) if self.random.random() < 0.6 else self.first

    def number(self):
        return f"0ud{self.width}_{self.random.choice([0, 1, 1, 2, 3])}"

    def operand(self):
        return self.random.choice(WORDS + ["n", "k", self.number()] + ["item"] * self.reads)

    def term(self):
        shape = self.random.choice(["{}", "{} + {}", "{} + {}", "{} - {}", "{} * {}", "{} xor {}", "{} & {}",
                                    "{} >> 1", "{} mod {}", "{0} < {1} ? {0} : {1}"])
        return "(" + shape.format(self.operand(), self.operand()) + ")"

    def test(self):
        if self.random.random() < 0.4:
            return self.random.choice(["coin", "secret"])
        sides = WORDS + ["n", "k"], ["<", "<=", "=", "!="], WORDS + ["n", self.number()]
        return "(" + " ".join(map(self.random.choice, sides)) + ")"

    def statements(self, depth):
        kind = self.random.random() if depth > 0 else self.random.random() * 0.55
        if kind < 0.4:
            word = self.random.choice(WORDS[1:])
            return [["set", word, self.random.choice([self.term(), f"{word} + {self.term()}"])]]
        if kind < 0.55:
            return [["emit", self.term()]]
        if kind < 0.67:
            return [["if", self.test(), self.block(depth - 1), self.random.choice([[], self.block(0)])]]
        if kind < 0.72:
            return [["while", self.test(), self.block(0)]]
        one = f"0ud{self.width}_1"
        if kind < 0.88:
            return [["while", "(i < n)", self.block(depth - 1) + [["set", "i", f"i + {one}"]]]]
        return [["set", "i", self.operand()],
                ["while", f"(i != 0ud{self.width}_0)", self.block(depth - 1) + [["set", "i", f"i - {one}"]]]]

    def block(self, depth):
        return [one for _ in range(self.random.choice([1, 1, 2])) for one in self.statements(depth)]

    def changed(self, block):
        """The same at another speed, or with a fault."""
        block = copy.deepcopy(block)
        place = self.random.randrange(len(block))
        statement = block[place]
        kind = self.random.random()
        if statement[0] in ("if", "while") and kind < 0.6:
            statement[2] = self.changed(statement[2])
        elif statement[0] == "while" and kind < 0.8:
            statement[2] = statement[2] + [["if", statement[1], statement[2], []]]
        elif kind < 0.85:
            block.insert(place, self.random.choice([["set", "s", "s"], ["if", "coin", [["set", "t", "t"]], []]]))
        else:
            block[place:place + 1] = self.statements(0)
        return block

    def smv(self, block):
        lines = [None]

        def place(statements, after):
            for statement in reversed(statements):
                lines.append(None)
                own = len(lines) - 1
                if statement[0] in ("if", "while"):
                    yes = place(statement[2], own if statement[0] == "while" else after)
                    no = place(statement[3], after) if statement[0] == "if" else after
                    lines[own] = {"pc": f"{statement[1]} ? {yes} : {no}"}
                elif statement[0] == "set":
                    lines[own] = {"pc": after, statement[1]: statement[2]}
                else:
                    lines[own] = {"pc": after, "out": statement[1], "writes": "!writes"}
                after = own
            return after

        start = place(block, 0)
        word = f"unsigned word[{self.width}]"

        def where(test):
            return " | ".join([f"pc = {at}" for at, line in enumerate(lines) if line and test(line)] + ["FALSE"])

        text = f"MODULE main\nIVAR item : {word}; coin : boolean;\n"
        text += f"FROZENVAR n : {word}; k : {word}; secret : boolean;\nVAR pc : 0..{len(lines)}; writes : boolean; "
        text += " ".join(f"{name} : {word};" for name in WORDS + ["out"])
        text += f"\nDEFINE done := pc = 0; emits := {where(lambda line: 'out' in line)};"
        text += f" reads := {where(lambda line: 'item' in str(line))};\n"
        text += f"ASSIGN init(pc) := {start}; init(writes) := FALSE;\n"
        text += " ".join(f"init({name}) := 0ud{self.width}_0;" for name in WORDS + ["out"]) + "\n"
        for name in ["pc", "writes", "out"] + WORDS:
            cases = "".join(f"pc = {at} : {line[name]}; " for at, line in enumerate(lines) if line and name in line)
            text += f"next({name}) := case {cases}TRUE : {name}; esac;\n"
        return text + self.restriction

    def comparison(self, one="x", other="y"):
        name = self.random.choice(["s", "s", "t", "i", "out"])
        return f"{name}[{one}] {self.random.choice(['=', '=', '=', '<='])} {name}[{other}]"

    def stutter_set(self):
        return self.random.choice(["_{writes}", "_{writes}", "_{done}", "_{i}", "_{s}", "_{writes, done}", "_{i < n}",
                                   "_{writes, s = t}", ""])

    def conclusion(self):
        same, other, one, two = self.comparison(), self.comparison(), self.stutter_set(), self.stutter_set()
        return self.random.choice([
            f"G_{{done}} (done[x] & done[y] -> {same})", f"F_{{done}} (done[x] & done[y] & {same})",
            "(s when emits)[x] = (s when emits)[y]", "complete((t when emits)[x] = (t when emits)[y])",
            f"G{one} ({same})", f"G{one} ({same}) | G{two} ({other})", f"F{one} G{two} ({same})",
            f"G{one} F{two} ({same})", f"({same}) U{one} (done[x] | done[y])", f"G{one} ({same} -> X{two} ({other}))",
            f"<x> (!done[x] U (done[x] & <y> F (done[y] & {same})))", f"<y> G (done[y] -> <x> F ({same}))",
            "F done[x] -> F done[y]"])

    def sentence(self):
        premises = [one for one in ["n[x] = n[y]", "k[x] = k[y]"] if self.random.random() < 0.9]
        if self.random.random() < 0.1:
            return (f"forall x. forall y. exists z. G{self.stutter_set()} ({self.comparison('x', 'z')}) & "
                    f"G{self.stutter_set()} ({self.comparison('y', 'z')})")
        if self.random.random() < 0.25:
            demands = premises[:self.random.randrange(3)] + [self.conclusion()]
            return "forall x. exists y. " + " & ".join(f"({one})" for one in demands)
        premises += [one for one in ["secret[x] = secret[y]", "G F !coin[x]", "G F !coin[y]", "F done[x]",
                                     f"G{self.stutter_set()} ({self.comparison()})"] if self.random.random() < 0.2]
        if self.reads:
            premises.append("(item when reads)[x] = (item when reads)[y]")
        premise = " & ".join(f"({one})" for one in premises + ["TRUE"])
        return f"forall x. forall y. {premise} -> {self.conclusion()}"
