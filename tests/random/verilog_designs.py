"""Seeded Verilog designs that between them have every kind of cell, and a bench that drives one.

Whatever can be `x` goes straight to an output. A simulator spreads `x` further than it need go, and takes `if (x)` as
false, so anywhere else its answer would not be the exact one.
"""
import random

UNARY = ["~", "-", "+", "!", "&", "|", "^", "~&", "~|", "~^"]
BINARY = ["+", "-", "*", "&", "|", "^", "~^", "&&", "||", "==", "!=", "===", "!==", "<", "<=", ">", ">=", "<<", ">>",
          "<<<", ">>>"]


class Design:
    def __init__(self, seed, steps=6):
        self.random = random.Random(seed)
        self.inputs = {f"i{n}": self.random.choice([2, 3, 4, 7, 9]) for n in range(5)}
        self.signs = {name: self.sign() for name in self.inputs}
        self.known = list(self.inputs)
        self.outputs = {}
        self.lines = []
        self.stimuli = [{name: self.stimulus(name) for name in self.inputs} for _ in range(steps)]
        for operator in self.random.sample(BINARY, len(BINARY)):
            self.wire(f"{self.operand()} {operator} {self.operand()}")
        for operator in UNARY:
            self.wire(f"{operator}({self.operand()})")
        self.choices()
        self.temporaries()
        self.registers()
        self.memory()
        self.undefined()

    def sign(self):
        return self.random.choice(["", "signed "])

    def number(self, width):
        corners = [0, 1, 2 ** width - 1, 2 ** (width - 1)]
        return self.random.choice(corners + self.random.choices(range(2 ** width), k=4))

    def stimulus(self, name):
        width = self.inputs[name]
        return self.number(width) - (2 ** (width - 1) if self.signs[name] else 0)

    def operand(self):
        name = self.random.choice(self.random.choice([self.known, list(self.inputs)]))
        return self.random.choice([name, name, name, f"$signed({name})", f"$unsigned({name})", f"{name}[1]",
                                   f"3'{self.random.choice(['s', ''])}d{self.number(3)}"])

    def port(self):
        return self.random.choice(list(self.inputs))

    def declare(self, kind, rest=""):
        """Gives the name of a new word, which is never `x`."""
        name, width = f"w{len(self.lines)}", self.random.randint(2, 11)
        self.lines.append(f"{kind} {self.sign()}[{width - 1}:0] {name}{rest};")
        self.show(name, width + 2)
        return name

    def wire(self, value):
        self.known.append(self.declare("wire", f" = {value}"))

    def show(self, value, width):
        self.lines.append(f"assign o{len(self.outputs)} = {value};")
        self.outputs[f"o{len(self.outputs)}"] = width

    def choices(self):
        self.wire(f"{self.operand()} ? {self.operand()} : {self.operand()}")
        self.wire(f"{{{self.operand()}, {{2{{{self.operand()}}}}}}}")
        self.wire(f"{self.port()} ** {self.port()}[1:0]")
        for kind, labels in (("case", ["2'd0", "2'd1, 2'd3"]), ("casez", ["2'b1?", "2'b?1"])):
            arms = [f"{label}: NAME = {self.port()};" for label in [*labels, "default"]]
            name = self.declare("reg")
            self.lines.append(f"always @* {kind} ({self.port()}[1:0]) {' '.join(arms).replace('NAME', name)} endcase")
        name = self.declare("reg")
        # Without the braces, Icarus keeps the sign of a word whose bits are all selected.
        self.lines.append(f"always @* begin {name} = {self.port()}; {name}[{{{self.port()}[1:0]}}] = i0[0]; end")

    def statement(self, names, depth):
        kind = self.random.choice(["if", "else", "case", "casez", "block"] if depth else ["="])
        if kind == "=":
            return f"{self.random.choice(names)} = {self.random.choice(names)} + {self.port()};"
        first, second, third = (self.statement(names, self.random.randrange(depth)) for _ in range(3))
        test = self.random.choice(["i0", "i1"])
        return {"if": f"begin if ({test}[0]) {first} {second} end",
                "else": f"begin if ({test}[1]) {first} else {second} end",
                "case": f"case ({test}[1:0]) 0: {first} 1, 3: {second} default: {third} endcase",
                "casez": f"casez ({test}[1:0]) 2'b1?: {first} 2'b?1: {second} endcase",
                "block": f"begin {first} {second} {third} end"}[kind]

    def temporaries(self):
        """Blocking assignments in nested branches."""
        names = [self.declare("reg"), self.declare("reg")]
        self.lines.append(f"always @* begin {names[0]} = i2; {names[1]} = i3; {self.statement(names, 4)} end")

    def registers(self):
        for event, first in (("", "if (i1[0])"), ("", "if (i1[0]) NAME <= 1; else if (i2[1])"),
                             (" or posedge clear", "if (clear) NAME <= 2; else"),
                             (" or negedge keep", "if (!keep) NAME <= 3; else if (i0[1])")):
            value = self.operand()
            name = self.declare("reg", f" = {self.number(2)}")
            self.lines.append(f"always @(posedge clk{event}) {first.replace('NAME', name)} {name} <= {name} + {value};")
            self.known.append(name)
        self.wire(f"{self.known[-1]} - {self.known[-3]}")

    def memory(self):
        first = self.random.choice([0, 1, 2])
        last = first + self.random.choice([2, 3, 4])
        kept = self.random.choice(["", "(* mem2reg *) "])
        self.lines += [f"{kept}reg {self.sign()}[3:0] words [{first}:{last}];", f"initial words[{first + 1}] = 4'd9;",
                       f"wire [3:0] at = i3, also = i4; wire {self.sign()}[2:0] from = i2;",
                       f"always @(posedge clk) begin if (i0[0]) words[at] <= {self.operand()};",
                       f"  if (i1[1]) words[also][2:1] <= {self.operand()}; end"]
        self.show("words[from]", 4)

    def undefined(self):
        for operator in "/%":
            left, right = self.port(), self.port()
            self.show(f"{left} {operator} {right}", max(self.inputs[left], self.inputs[right]))
        self.lines += ["wire [8:3] offset = i0 * 11;", "wire [0:4] rising = i1 * 5;", "reg [2:0] unset;",
                       f"always @(posedge clk) if (i4[0]) unset <= {self.operand()};"]
        for word in (self.port(), "offset", "rising"):
            self.show(f"{word}[{self.port()} {self.random.choice('+-')}: 2]", 2)
            self.show(f"{{1'b0, {word}[{self.port()}]}}", 2)
        self.show("unset", 3)
        self.show(f"i2[0] ? 3'bx1x : {self.port()}[1:0]", 3)

    def text(self):
        ports = [f"input {self.signs[name]}[{width - 1}:0] {name}" for name, width in self.inputs.items()]
        ports += [f"output [{width - 1}:0] {name}" for name, width in self.outputs.items()]
        return "\n".join([f"module design_under_test(input clk, {', '.join(ports)});",
                          "wire clear = i3 == 1, keep = i4 != 0;", *self.lines, "endmodule\n"])

    def bench(self):
        lines = ["module bench; reg clk = 0;"]
        lines += [f"reg [{width - 1}:0] {name};" for name, width in self.inputs.items()]
        lines += [f"wire [{width - 1}:0] {name};" for name, width in self.outputs.items()]
        lines.append(f"design_under_test d(clk, {', '.join([*self.inputs, *self.outputs])}); initial begin")
        for values in self.stimuli:
            lines.append("#1 " + " ".join(f"{name} = {value};" for name, value in values.items()))
            lines.append(f'#1 $display("{" %b" * len(self.outputs)}", {", ".join(self.outputs)}); clk = 1; #1 clk = 0;')
        return "\n".join([*lines, "end endmodule\n"])
