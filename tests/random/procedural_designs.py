"""Seeded designs of the kinds that readers get wrong: procedural code, arrays with odd bounds, initial blocks and
hierarchy. Each comes with probes, which a bench and a formula both name.

No `x` reaches a register, since a simulator spreads it further than it need go.
"""
import random
from collections import namedtuple

Probe = namedtuple("Probe", "verilog formula width")
INPUTS = {"rst": "", "a": "[3:0] ", "b": "[3:0] ", "u": "[2:0] ", "s": "signed [3:0] "}
OPERATORS = ["+", "-", "*", "^", "&", "|", ">>", ">>>", "<<", "<", "==", "&&"]
ESCAPED = "odd+name"

LEAF = """module leaf #(parameter W = 2, parameter signed [3:0] K = 1) (input clk, input [W-1:0] d, output [W:0] q);
  reg signed [W:0] held%s;
  always @(posedge clk) held <= $signed(d) + K;
  assign q = held;
endmodule
"""

PACKAGE = """package shapes;
  localparam [3:0] LIMIT = 11;
  typedef enum logic [1:0] {IDLE, BUSY = 2, DONE} phase_t;
  typedef struct packed { logic valid; logic [4:2] data; } packet_t;
endpackage
"""


class Design:
    """`modern` adds SystemVerilog. Without `initialised`, no register has a first value."""

    def __init__(self, seed, modern, initialised=True, steps=6):
        self.random = rng = random.Random(seed)
        self.modern = modern
        self.initialised = initialised
        # Each design has only some, so that one fault does not hide the others.
        self.kinds = {kind for kind in ("grid", "escaped", "hierarchy", "joined", "calls") if rng.random() < 0.5}
        self.bounds = {"v": self.range(6), "w": self.range(4), "m": self.range(rng.choice([3, 4])),
                       "rows": self.range(rng.choice([2, 3]), [0, 1, 3]), "columns": self.range(2, [0, 1, 4]),
                       "lanes": self.range(3, [0, 1])}
        self.limit = rng.randrange(10)
        self.table = [rng.randrange(16) for _ in range(4)]
        self.reset = rng.choice(["", " or posedge rst"])
        self.statements = [self.statement(2, "<=") for _ in range(rng.randint(3, 6))]
        self.combinational = [self.statement(2, "=") for _ in range(2)]
        self.first = [f"{name} = {self.number()};" for name in ["v", "w", f"\\{ESCAPED} ", *self.words()]]
        self.cleared = [f"{name} <= {self.number()};" for name in rng.sample(["v", "w", *self.words()], 3)]
        self.outputs = [self.value(), "c", f"m[{self.index('m')}]", self.select()]
        self.leaves = [(rng.randint(2, 4), rng.randint(-3, 3), self.value()) for _ in range(2)]
        self.stimuli = [{"rst": int(step == 0 or rng.random() < 0.1), "a": rng.randrange(16), "b": rng.randrange(16),
                         "u": rng.randrange(8), "s": rng.randint(-6, 7)} for step in range(steps)]

    def some(self, kind, *choices):
        return list(choices) if kind in self.kinds else []

    def range(self, size, lows=(0, 0, 1, 4, -2, -3)):
        low = self.random.choice(lows)
        return self.random.choice([(low + size - 1, low), (low, low + size - 1)])

    def inside(self, name):
        return range(min(self.bounds[name]), max(self.bounds[name]) + 1)

    def declared(self, name):
        return "[%d:%d]" % self.bounds[name]

    def number(self):
        return f"4'd{self.random.randrange(16)}"

    def words(self):
        cells = [f"grid[{i}][{j}]" for i in self.inside("rows") for j in self.inside("columns")]
        return [f"m[{i}]" for i in self.inside("m")] + self.some("grid", *cells)

    def bit(self):
        name = self.random.choice("vw")
        return f"{name}[{self.random.choice(self.inside(name))}]"

    def index(self, name):
        return self.random.choice(["u", "s", "u[1:0]", "s + 1", str(self.random.choice(self.inside(name)))])

    def select(self):
        return f"{self.random.choice('vw')}[{self.index('v')}{self.random.choice(['', ' +: 2', ' -: 2', ' -: 3'])}]"

    def cell(self):
        """Icarus lets a column that is out of range run into the next row."""
        return f"grid[{min(self.bounds['rows'])} + b[0]][{min(self.bounds['columns'])} + a[1]]"

    def value(self, depth=2):
        kind = self.random.random() if depth else 1
        if kind < 0.35:
            return f"({self.value(depth - 1)} {self.random.choice(OPERATORS)} {self.value(depth - 1)})"
        if kind < 0.45:
            form = self.random.choice(["(a[2] ? %s : %s)", *self.some("calls", "mix(%s, %s)")])
            return form % (self.value(depth - 1), self.value(0))
        return self.random.choice(["a", "b", "s", "v", "w", "LIMIT", "rom[b[1:0]]", "$signed(a[1:0])", "{b[0], s}",
                                   *self.some("hierarchy", "lane[1].last", "first.held"),
                                   *self.some("escaped", f"\\{ESCAPED} "), *self.some("grid", self.cell()), self.bit(),
                                   self.random.choice(self.words()), self.number()])

    def statement(self, depth, assign):
        kind = self.random.random() if depth else 1
        condition = self.random.choice([f"a[{self.random.randrange(4)}]", self.bit(), "a < b", "s < 0"])
        if kind < 0.45:
            one, other, third = (self.statement(depth - 1, assign) for _ in range(3))
            labels = self.random.sample(["2'b00", "2'b01", "2'b1?", "2'b?1", "default"], 3)
            return self.random.choice([
                f"if ({condition}) begin {one} {other} end", f"if ({condition}) begin {one} end else {other}",
                f"casez (b[1:0]) {labels[0]}: {one} {labels[1]}: {other} {labels[2]}: {third} endcase",
                f"(* parallel_case, full_case *) case (1'b1) a[0]: {one} b[0]: {other} endcase"])
        if assign == "=":
            return self.random.choice([f"c = c + {self.value(1)};", f"c[{{u}}] = {self.value(0)};",
                                       f"for (j = 0; j < 3; j = j + 1) if (b[j]) c[j +: 2] = {self.value(0)};"])
        if kind < 0.55 and "calls" in self.kinds:
            return f"begin t = {self.value()}; bump(t, t); {self.random.choice(['v', 'w'])} <= t; end"
        word = self.random.choice([self.random.choice(self.words()), f"m[{self.index('m')}]",
                                   *self.some("grid", self.cell())])
        target = self.random.choice(["v", "w", *self.some("joined", "{v, w}"), *self.some("escaped", f"\\{ESCAPED} "),
                                     self.bit(), self.select(), word, word,
                                     word + self.random.choice(["[2:1]", "[a[1:0]]", "[b[0] +: 2]"])])
        return f"{target} <= {self.value()};"

    def probes(self):
        """The last two outputs may be `x`."""
        names = [(f"o{i}", 6) for i in range(len(self.outputs))] + [(word, 4) for word in self.words()]
        names += [(f"v[{i}]", 1) for i in self.inside("v")] + [("w" + self.declared("w"), 4), ("lane[0].last", 2)]
        names += [(f"{name}.held", leaf[0] + 1) for name, leaf in zip(["first", "second"], self.leaves)]
        if self.modern:
            names += self.some("grid", *((f"bytes[{i}]", 4) for i in self.inside("lanes")),
                               (f"bytes[{self.bounds['lanes'][0]}][2]", 1))
            names += self.some("joined", ("packet.valid", 1), ("packet.data", 3))
        probes = [Probe(f"d.{name}", f"{name}[x]", width) for name, width in names]
        probes += [Probe(f"d.\\{ESCAPED} ", f'"{ESCAPED}"[x]', 4), Probe("d.v < d.LIMIT", "(v[x] < LIMIT)", 1)]
        return probes + [Probe("d.phase == 2", "(phase[x] = BUSY)", 1)] * self.modern

    def modern_items(self):
        first = self.initialised
        return [f"logic {self.declared('lanes')}[3:0] bytes{' = 1234' * first};",
                f"packet_t packet{' = 5' * first};", f"phase_t phase{' = IDLE' * first};",
                "always_ff @(posedge clk) begin",
                f"  bytes[{min(self.bounds['lanes'])} + a[0]] <= b;",
                f"  packet.data <= packet.data + a; packet.valid <= v[{self.bounds['v'][0]}];",
                "  if (a[3]) phase <= BUSY; else if (phase == BUSY) phase <= DONE;", "end"]

    def text(self):
        ports = ", ".join(f"input {kind}{name}" for name, kind in INPUTS.items())
        outputs = ", ".join(f"o{i}" for i in range(len(self.outputs)))
        zero = " = 0" * self.initialised
        lines = [f"module top {'import shapes::*; ' * self.modern}(input clk, {ports}, output [5:0] {outputs});",
                 f"localparam [3:0] LIMIT = {self.limit};",
                 f"reg {self.declared('v')} v; reg {self.declared('w')} w; reg [3:0] t, \\{ESCAPED} ; reg [5:0] c;",
                 f"reg [3:0] m {self.declared('m')}, grid {self.declared('rows')}{self.declared('columns')};",
                 "reg [3:0] rom [0:3]; integer i, j; genvar g;",
                 "function [3:0] mix(input [3:0] left, input signed [2:0] right); integer k; begin",
                 "  mix = right; for (k = 0; k < 3; k = k + 1) if (left[k]) mix = mix + k; end endfunction",
                 "task bump(input [3:0] from, output [4:0] to); to = from + 3; endtask",
                 'initial begin for (i = 0; i < 4; i = i + 1) rom[i] = i; $readmemh("rom.hex", rom, 1, 3); end',
                 f"initial begin {' '.join(self.first)} end" * self.initialised,
                 "generate for (g = 0; g < 2; g = g + 1) begin : lane", f"  reg [1:0] last{zero};",
                 "  if (g) always @(posedge clk) last <= lane[0].last ^ b; else always @(posedge clk) last <= a;",
                 "end endgenerate"]
        for name, (width, step, value) in zip(["first", "second"], self.leaves):
            lines.append(f"wire [{width - 1}:0] to_{name} = {value}; "
                         f"leaf #({width}, {step}) {name} (clk, to_{name}, );")
        lines += [f"always @(posedge clk{self.reset}) if (rst) begin {' '.join(self.cleared)} end else begin",
                  *self.statements, "end", "always @* begin c = a;", *self.combinational, "end"]
        lines += [f"assign o{i} = {value};" for i, value in enumerate(self.outputs)]
        lines += self.modern_items() * self.modern
        return PACKAGE * self.modern + LEAF % zero + "\n".join(lines) + "\nendmodule\n"

    def memory_file(self):
        return "// words\n@1 %x\n%x /* skipped */ %x\n" % tuple(self.table[1:])

    def bench(self):
        probes = self.probes()
        shown = f'$display("{" %b" * len(probes)}", {", ".join(probe.verilog for probe in probes)});'
        lines = ["module bench; reg clk = 0;", *(f"reg {kind}{name};" for name, kind in INPUTS.items()),
                 f"top d(.clk(clk), {', '.join(f'.{name}({name})' for name in INPUTS)}); initial begin"]
        for values in self.stimuli:
            lines.append("#1 " + " ".join(f"{name} = {value};" for name, value in values.items()))
            lines.append(f"#1 {shown} clk = 1; #1 clk = 0;")
        return "\n".join([*lines, "end endmodule\n"])
