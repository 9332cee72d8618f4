"""Writes seeded calcs whose work repeats, with branches, units, calls, vectors, and now and then a slip."""

import random

INPUTS = """
L = 6 m
h = 450 mm
P = 120 kN
Q = -35 kip
k = 0.35
far = 1000.001 m
gap = far - 1000 m
xs = [0, 1.5, 2, 4.5, 9] m
Ps = [10, -20, 35, 5, 0] kN
ks = [0.2, 1, -0.5, 3, 2]
K = [[1, 2, 3], [4, 5, 6], [7, 8, 10]]
tab = read("rows.csv")
T_0 = 20 degC
"""
FILES = {
    "rows.csv": "mark,span (m),load (kN),grade,note (mm)\n"
    + "".join(
        f"B{at},{0.5 * (at % 7) + at / 10},{(at * 37) % 90 - 25},{'AB'[at % 3 == 0]},{'' if at % 5 == 2 else at}\n"
        for at in range(1, 25)
    )
}
LEAVES = {
    "plain": ["k", "2", "0.5", "1", "3", "-1.5", "pi", "12 %", "ks[2]", "0", "6.283"],
    "length": ["L", "h", "2 m", "300 mm", "5 ft", "gap", "xs[3]", "0 m", "far"],
    "force": ["P", "Q", "40 kN", "2 kip", "Ps[2]", "0 kN"],
}
VECTORS = {"plain": "ks", "length": "xs", "force": "Ps"}
UNITS = {"plain": ["%"], "length": ["mm", "ft"], "force": ["kN", "lbf"]}
KINDS = list(LEAVES)


class Writer:
    """`names` has, for each kind, the names that vary where the next formula is written."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.names = {kind: [] for kind in KINDS}
        self.functions = {kind: [] for kind in KINDS}
        self.counters = []
        self.made = 0

    def pick(self, *options):
        return self.chance.choice(options)

    def fresh(self, stem):
        self.made += 1
        return f"{stem}_{self.made}"

    def value(self, kind, depth):
        if self.chance.random() < 0.004:
            kind = self.pick(*KINDS)
        if depth <= 0:
            return self.pick(*(self.names[kind] * 6), *LEAVES[kind]) if kind in LEAVES else kind

        def part(its=kind):
            return self.value(its, depth - self.pick(1, 1, 2))

        other = self.pick(*KINDS)
        forms = [
            lambda: f"({part()} {self.pick('+', '-')} {part()})",
            lambda: f"({part()} - {part()} + {part()})",
            lambda: f"{part('plain')} * {part()}",
            lambda: f"({part()} / (1.25 + abs({part('plain')})))",
            lambda: f"(-{part()})",
            lambda: f"({part()} if {self.condition(depth - 1)} else {self.pick(part(), part(), '0')})",
            lambda: f"{self.pick('min', 'max')}({part()}, {part()}{self.pick('', ', 0')})",
            lambda: f"{self.pick('abs({})', 'sqrt(({})^2)', 'sqrt(({0}) * ({0}))').format(part())}",
            lambda: self.pick("hypot({}, {})", "mod({}, {})", "clamp({0}, -abs({1}), abs({1}))").format(part(), part()),
            lambda: f"{self.pick('sum', 'max', 'min', 'mean')}({self.vector(kind, depth - 1)})",
            lambda: f"({self.vector(kind, depth - 1)})[{self.index(5)}]",
            lambda: f"interp_clamped({part('length')}, xs, {VECTORS[kind]})",
            lambda: self.loop(kind, depth - 1),
            lambda: self.call(kind, depth - 1),
            lambda: self.call(kind, depth - 1),
        ]
        if kind == "plain":
            forms += [
                lambda: f"({part(other)} / ({self.pick(*LEAVES[other][:3])}))",
                lambda: f"({part('force')} / P)",
                lambda: f"({part(other)} / ({part(other)}))",
                lambda: (
                    f"{self.pick('sin', 'cos', 'tan')}({part()}{self.pick(' * 1 rad', ' * 20 deg', ' * 1 rad', '')})"
                ),
                lambda: (
                    f"{self.pick('exp(-abs({}))', 'tanh({})', 'floor({})', 'round({})', 'sign({})').format(part())}"
                ),
                lambda: f"{self.pick('ln({})', 'sqrt({})', 'asin({}) / 1 rad', '({})^-1', '({})^1.5').format(part())}",
                lambda: f"{self.pick('(-1)^({})', '1.1^({})', '({})^3').format(part())}",
                lambda: f"K[{self.index(3)}, {self.index(3)}]",
                lambda: f"((T_0 + {part()} * 1 delta_degC - 5 degC) / 1 delta_degC)",
            ]
        elif kind == "length":
            forms += [
                lambda: f"({part()} + far - far)",
                lambda: f"ceil({part()}, 50 mm)",
                lambda: self.pick("tab.span[{}]", "tab[{}].span", "tab[{}].note").format(self.index(24)),
            ]
        else:
            forms += [lambda: f"({part()} * {part('length')} / L)", lambda: f"interp({part('length')}, xs, Ps)"]
            forms += [
                lambda: f"dot(ks * {part('plain')}, Ps)",
                lambda: f"lookup(tab, tab.mark[{self.index(24)}]).load",
            ] * 2
        return self.pick(*forms)()

    def index(self, length):
        if not self.counters or self.chance.random() < 0.2:
            return str(self.chance.randint(1, length))
        counter = self.pick(*self.counters)
        return counter if self.chance.random() < 0.1 else f"1 + mod({counter}, {length})"

    def vector(self, kind, depth):
        whole, single = VECTORS[kind], self.value(kind, depth - 1)
        if depth <= 0:
            return self.pick(whole, f"{whole} * {self.value('plain', 0)}")
        inner, factors = self.vector(kind, depth - 1), self.vector("plain", depth - 1)
        return self.pick(
            f"({inner} - {single})",
            f"{self.pick('min', 'max')}({inner}, {single})",
            f"abs({inner})",
            f"({inner}) * {self.pick('sqrt(abs({}))', '{}', 'cos({} * 1 rad)').format(factors)}",
            f"({inner} if xs < {self.value('length', depth - 1)} else {self.pick(single, '0', whole)})",
            f"({whole} * sqrt(ks - {self.value('plain', 0)}) if ks > 1 and xs > h else {single})",
            f"({single} * (L / xs) if xs > {self.pick('0 m', self.value('length', 0))} else {single})",
            f"linspace({single}, {self.value(kind, 0)}, 5)",
            f"[{', '.join(self.value(kind, 0) for _ in range(5))}]",
        )

    def condition(self, depth):
        kind = self.pick(*KINDS)
        relation = self.pick("<", "<=", ">", ">=", "<", ">", "==", "!=")
        simple = f"{self.value(kind, depth)} {relation} {self.value(kind, depth - 1)}"
        if depth <= 0 or self.chance.random() < 0.7:
            return simple
        more = self.condition(depth - 1)
        return self.pick(f"{simple} and ({more})", f"{simple} or ({more})", f"not ({simple})")

    def within(self, name, kind, write, *, is_counter=False):
        self.names[kind].append(name)
        self.counters += [name] if is_counter else []
        text = write()
        self.names[kind].remove(name)
        self.counters = [each for each in self.counters if each != name]
        return text

    def loop(self, kind, depth, lengths=(3, 5, 14)):
        name, function = self.fresh("i"), self.pick("sum", "sum", "max", "min", "mean")
        body = self.within(name, "plain", lambda: self.value(kind, depth), is_counter=True)
        return f"{function}({body} for {name} = {self.pick(0, 1)} .. {self.pick(*lengths)})"

    def call(self, kind, depth):
        if not self.functions[kind]:
            return self.value(kind, depth)
        name, kinds = self.pick(*self.functions[kind])
        return f"{name}({', '.join(self.value(each, depth - 1) for each in kinds)})"

    def function(self):
        kind, name = self.pick(*KINDS), self.fresh("f")
        kinds = [self.pick(*KINDS), self.pick(*KINDS)]
        one, other = self.fresh("u"), self.fresh("u")
        body = self.within(one, kinds[0], lambda: self.within(other, kinds[1], lambda: self.value(kind, 2)))
        self.functions[kind].append((name, kinds))
        return f"{name}({one}, {other}) = {body}{self.unit(kind)}"

    def unit(self, kind):
        return f" -> {self.pick(*UNITS[kind])}" if self.chance.random() < 0.25 else ""

    def along(self, name, kind, depth):
        return self.within(name, "length", lambda: self.value(kind, depth))

    def formulas(self):
        """Returns a calc of loops and sweeps."""
        return INPUTS + "\n".join([*(self.function() for _ in range(3)), *(self.repeating() for _ in range(3))])

    def repeating(self):
        kind, name = self.pick(*KINDS), self.fresh("x")
        steps = f"for {name} = 0 m .. 6 m by 0.2 m"
        return self.pick(
            lambda: f"{self.fresh('y')} = {self.loop(kind, 3, (9, 30, 45))}",
            lambda: f"{self.fresh('y')} = {self.loop(kind, 3, (60, 70))}",
            lambda: f"{self.fresh('y')} = [{self.along(name, kind, 3)} {steps}]",
            lambda: f"table {self.along(name, kind, 2)} {steps}",
            lambda: f"check all({self.within(name, 'length', lambda: self.condition(2))} {steps})",
        )()

    def solvers(self):
        """Returns a calc with an integral, a root, an extreme or a plot."""
        functions, kind, name = [self.function() for _ in range(2)], self.pick(*KINDS), self.fresh("x")
        body, over = self.along(name, kind, 2), f"for {name} = 0.1 m .. L"
        last = self.pick(
            f"y = integral({body} {over})",
            f"y = maximum({body} {over})",
            f"y = root(({name} - 2.2 m) / 1 m == tanh(({body}) / ({LEAVES[kind][0]})) {over})",
            f"plot {body} {over}",
        )
        return INPUTS + "\n".join([*functions, last])

    def steps(self, count, depth=1):
        lines = []
        for _ in range(count):
            form, kind = self.chance.random(), self.pick(*KINDS)
            if form < 0.15:
                lines.append(f"check {self.condition(1)}")
            elif form < 0.3 and depth:
                name = self.fresh("w")
                arms = [f"{name} = {self.value(kind, 1)}", f"{name} = {self.value(kind, 1)}"]
                extra = self.pick("", f"check {self.condition(0)}\n", 'fail "Too much"\n', "only = 2 * L\n")
                lines.append(f"if {self.condition(1)}\n{extra}{arms[0]}\nelse\n{arms[1]}\nend")
                self.names[kind].append(name)
            elif form < 0.38:
                lines.append(self.function())
            elif form < 0.46:
                name = self.fresh("w")
                given = f"a = {self.value('length', 1)}, F = {self.value('force', 1)}"
                lines.append(f"from part import U as {name} with {given}")
                self.names["plain"].append(name)
            elif form < 0.48:
                name = self.fresh("w")
                check = f"check {name} >= abs({self.value('length', 1)})"
                lines.append(f"choose {name} from 0.5 m .. 7 m by 0.5 m\n{check}\nend")
                self.names["length"].append(name)
            elif form < 0.54:
                name = self.fresh("w")
                step = f"{name} = 0.3 * prev({name}) + tanh({self.value('plain', 1)})"
                lines.append(f"iterate from {name} = 0 until abs({name} - prev({name})) < 0.01\n{step}\nend")
                self.names["plain"].append(name)
            else:
                name = self.fresh("w")
                lines.append(f"{name} = {self.value(kind, 2)}{self.unit(kind)}")
                self.names[kind].append(name)
        return "\n".join(lines)

    def block(self):
        """Returns a calc with a schedule, a history, a choice or an iteration."""
        head, form = self.function(), self.pick("schedule", "history", "choose", "iterate")
        if form == "iterate":
            self.names["plain"] += ["prev(n)", "prev(z)"]
            steps = f"n = prev(n) + 1\n{self.steps(3)}\nz = tanh({self.value('plain', 2)})"
            return f"{INPUTS}{head}\niterate from n = 0, z = 0.5 until n >= 25\n{steps}\nend"
        self.names["length"] += ["span"]
        self.names["force"] += ["load"]
        if form == "choose":
            self.names["length"] += ["one.span"]
            steps, scope = self.steps(3), self.pick("", f"require {self.condition(0)}\n")
            key = self.pick("", " for least span", f" for greatest {self.value('force', 1)}")
            last = f"check {self.value('force', 1)} + load >= {self.pick(60, 100, 500)} kN"
            return f"{INPUTS}{head}\nchoose one from tab{key}\n{scope}{steps}\n{last}\nend"
        start = last = ""
        if form == "history":
            self.names["length"] += ["prev(z)"]
            start = self.pick(" from z = 0 m", " from z = 0", " from z = 2.50 ft")
        steps = self.steps(4) + self.pick("", '\ng_1 = 1 if grade == "A" else 2', "\ng_1 = note if span > 9 m else h")
        if form == "history":
            last = f"\nz = 1 m * tanh(({self.value('length', 2)}) / 1 m)"
        last += self.pick("", "", f"\ntable {self.value('force', 1)}, span")
        ranking = self.pick("", "", f" for greatest {self.value('force', 1)} as worst")
        return f"{INPUTS}{head}\nschedule tab{start}{ranking}\n{steps}{last}\nend"


PART = """# A part

```calc
a = 2 m
F = 10 kN
R(c) = 50 kN * (1 + c / 1 m + a / 10 m)
if a > 3 m
  U = F / R(1 m)
else
  U = abs(F) / R(2 m)
end
check U <= 1
```
"""
