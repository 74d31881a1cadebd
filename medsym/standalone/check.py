"""Check a medsym certificate: python check.py CERTIFICATE

This follows medsym's docs/certificate.md, and needs only the standard library of Python 3.11.
Every quantity is enclosed in a ball. If one is too wide to decide, the precision is doubled.
Exit status: 0 if every claim is proved, 1 if not, 2 for input that is malformed or too large.
"""

import ast
import cmath
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, product
from operator import add, mul, sub, truediv
from pathlib import Path
from typing import Any

MAX_BYTES, MAX_BITS, MAX_WORK = 2**25, 2**17, 10**12
REJECTED, BAD_INPUT = 1, 2
BITS = 256  # the binary places of every ball. Only `check` changes it, between attempts.
SPENT = 0  # on exact arithmetic, in squared bits


class CheckError(Exception):
    """Holds a message, an exit status, and whether more precision might help."""


def require(condition: object, message: str, status: int = BAD_INPUT, retry: bool = False) -> None:
    if not condition:
        raise CheckError(message, status, retry)


class Ball:
    """The complex numbers within `radius` of `re` + i·`im`, in units of 2^-BITS."""

    def __init__(self, re: int, im: int = 0, radius: int = 0) -> None:
        self.re, self.im, self.radius = re, im, radius
        self.lower, self.upper = re - radius, re + radius  # bounds on the real part
        self.bound = abs(re) + abs(im) + radius  # on the modulus

    def __add__(self, other: "Ball") -> "Ball":
        return Ball(self.re + other.re, self.im + other.im, self.radius + other.radius)

    def __sub__(self, other: "Ball") -> "Ball":
        return Ball(self.re - other.re, self.im - other.im, self.radius + other.radius)

    def __mul__(self, other: "Ball") -> "Ball":
        return dot([self.conj()], [other])

    def __truediv__(self, real: "Ball") -> "Ball":
        require(real.lower > 0, "a divisor, a state or every prior is zero", retry=real.upper > 0)
        error = -(-((self.radius * real.re + self.bound * real.radius) << BITS) // real.lower)
        return Ball(self.re << BITS, self.im << BITS, error).over(real.re)

    def over(self, divisor: int) -> "Ball":
        """Divide by a positive integer. The radius takes in what is rounded off."""
        (x, lost_x), (y, lost_y) = divmod(self.re, divisor), divmod(self.im, divisor)
        return Ball(x, y, -(-self.radius // divisor) + bool(lost_x) + bool(lost_y))

    def conj(self) -> "Ball":
        return Ball(self.re, -self.im, self.radius)

    def may_be_zero(self) -> bool:
        return max(abs(self.re), abs(self.im)) <= self.radius

    def prove_above(self, other: "Ball", what: str, or_equal: bool = False) -> None:
        gap, least = self - other, 0 if or_equal else 1
        require(gap.lower >= least, f"{what} is not proved", REJECTED, retry=gap.upper >= least)

    def sqrt(self) -> "Ball":
        """The root of max(x, 0), for a real x."""
        lower, upper = max(self.lower, 0) << BITS, max(self.upper, 0) << BITS
        return between(math.isqrt(lower), math.isqrt(upper - 1) + 1 if upper else 0)

    def exp(self) -> "Ball":
        """Halve x to below 2^-h, sum the series until its tail is below one unit, and square."""
        require(self.lower < MAX_BITS << BITS, "an exponential is too large")
        h, one = math.isqrt(BITS), ball(1)
        halvings = max(0, self.bound.bit_length() - BITS + h + 1)
        x, value = self.over(1 << halvings), one
        require((x.radius + 1) * 4**halvings < one.re, "an exponent is too large", retry=True)
        for k in range(BITS // h + 1, 0, -1):
            value = one + (x * value).over(k)
        value += Ball(0, 0, 1)
        for _ in range(halvings):
            value *= value
        return value

    def log(self) -> "Ball":
        """For any y, one logarithm is y + log(1 + t), with t = x/e^y − 1. Newton makes t tiny."""
        clear = self.lower > 0 or abs(self.im) > self.radius
        require(clear, fault := "a root or a logarithm is on its branch cut", retry=self.radius > 0)
        size = 1 << self.bound.bit_length()
        guess = cmath.log(complex(self.re / size, self.im / size))
        y = ball(Fraction(guess.real + math.log(size) - BITS * math.log(2)), Fraction(guess.imag))
        for _ in range(BITS.bit_length() - 4):
            t = self * Ball(-y.re, -y.im).exp() - ball(1)
            y = Ball(y.re, y.im) + t
        y += Ball(0, 0, (t.bound**2 >> BITS) + 1)  # |log(1 + t) − t| ≤ |t|² for |t| ≤ 1/2
        principal = abs(y.im) + y.radius < enclose(PI, BITS).lower and 2 * t.bound < 1 << BITS
        require(principal, fault, retry=True)
        return y


Matrix = list[list[Ball]]  # a list of rows, or of vectors


def ball(re: Fraction | int, im: Fraction | int = 0) -> Ball:
    (a, b), (c, d) = re.as_integer_ratio(), im.as_integer_ratio()
    return Ball(a * d << BITS, c * b << BITS).over(b * d)


def between(lower: int, upper: int) -> Ball:
    return Ball((lower + upper) // 2, 0, (upper - lower + 1) // 2)


def extreme(pick: Callable[[Iterable[int]], int], *reals: Ball) -> Ball:
    return between(pick(x.lower for x in reals), pick(x.upper for x in reals))


def dot(u: Iterable[Ball], v: Iterable[Ball]) -> Ball:
    """u†v, over the length of the shorter."""
    re = im = radius = 0
    for a, b in zip(u, v, strict=False):
        re += a.re * b.re + a.im * b.im
        im += a.re * b.im - a.im * b.re
        radius += a.radius * b.bound + b.radius * a.bound
    return Ball(re, im, radius).over(1 << BITS)


def inner(us: Matrix, vs: Matrix) -> Matrix:
    return [[dot(u, v) for v in vs] for u in us]


def trace_inner(us: Matrix, vs: Matrix) -> Ball:
    return sum(map(dot, us, vs), Ball(0))


def columns(A: Matrix) -> Matrix:
    return [list(column) for column in zip(*A, strict=True)]


def identity(size: int) -> Matrix:
    return [[ball(i == j) for j in range(size)] for i in range(size)]


def minus(A: Matrix, B: Matrix) -> Matrix:
    return [list(map(sub, a, b)) for a, b in zip(A, B, strict=True)]


def prove_positive(H: Matrix, name: str, vectors: Sequence[list[Ball]] = ()) -> Matrix:
    """Prove a Hermitian H > 0 by factoring it as LL†. Return each L⁻¹v: their dots are u†H⁻¹v."""
    solved: Matrix = []  # the columns of L† down to its diagonal, and then each L⁻¹v
    for k, v in enumerate([*columns(H), *vectors]):
        x: list[Ball] = []
        for column, entry in zip(solved, v, strict=False):
            x.append((entry - dot(column, x)) / column[-1])
        if k < len(H):
            v[k].prove_above(dot(x, x), f"{name} > 0")
            x.append((v[k] - dot(x, x)).sqrt())
        solved.append(x)
    return solved[len(H) :]


def prove_measurement(S: Matrix, vectors: Matrix) -> None:
    """Prove S − Σ mm† > 0."""
    rows = columns(vectors)
    prove_positive(minus(S, columns(inner(rows, rows))), "what the POVM leaves of the identity")


class Formula:
    """An exact number: a complex rational, π, or an operation on formulas. None is made twice."""

    def __init__(self, op: str, *args: "Formula", re: Any = 0, im: Any = 0) -> None:
        self.op, self.args, self.re, self.im = op, args, Fraction(re), Fraction(im)
        self.is_real: bool = not im and all(x.is_real for x in args)  # as far as its form shows

    def __add__(self, other: "Formula") -> "Formula":
        return apply("+", self, other)

    def __sub__(self, other: "Formula") -> "Formula":
        return self + rational(-1) * other

    def __mul__(self, other: "Formula") -> "Formula":
        return ZERO if ZERO in (self, other) else apply("*", self, other)

    def __truediv__(self, other: "Formula") -> "Formula":
        return self * apply("inverse", other)

    def __pow__(self, other: "Formula") -> "Formula":
        p, q = other.re.as_integer_ratio()
        if other.op != "rational" or other.im or max(abs(p), q) > 2**40:
            return apply("exp", other * apply("log", self))
        x, value = self if q == 1 else apply("root", self, rational(q)), ONE
        for digit in f"{abs(p):b}":
            value = value * value * x if digit == "1" else value * value
        return value if p >= 0 else ONE / value

    def conj(self) -> "Formula":
        return self if self.is_real else apply("conj", self)

    def ball(self) -> Ball:
        return enclose(self, BITS)

    def differs(self, other: "Formula") -> bool:
        """Whether the two are proved to differ."""
        exact = self.op == other.op == "rational"
        return self is not other and (exact or not (self.ball() - other.ball()).may_be_zero())

    def vanishes(self) -> bool:
        """Whether it is proved to be zero."""
        if self is ZERO or self.differs(ZERO) or (bits := separation([self], 1)) is None:
            return self is ZERO
        require(self.ball().bound << bits < 1 << BITS, "a formula may be zero", retry=True)
        return True

    def real(self, least: "Formula | None" = None) -> "Formula":
        """The real part of what cannot be told from a real number, proved `least` or more."""
        require(not self.differs(self.conj()), "a number that must be real is complex")
        x = self if self.is_real else (self + self.conj()) * HALF
        if least and not (x - least).vanishes():
            gap = (x - least).ball()
            require(gap.lower > 0, "a prior or a parameter is out of range", retry=gap.upper > 0)
        return ZERO if x.vanishes() else x

    def over_pi(self) -> "Formula":
        """x/π, in which π cancels if x is a rational multiple of it."""
        if self.op == "*":
            a, b = self.args
            return a * b.over_pi() if a.op == "rational" else a.over_pi() * b
        if self.op == "+":
            return apply("+", *(x.over_pi() for x in self.args))
        return ONE if self is PI else self / PI


def rational(re: Fraction | int, im: Fraction | int = 0) -> Formula:
    global SPENT
    key = (*re.as_integer_ratio(), *im.as_integer_ratio())
    SPENT += (bits := max(map(int.bit_length, key))) ** 2
    require(bits <= MAX_BITS and SPENT <= MAX_WORK, "the exact numbers are too long")
    return RATIONALS.setdefault(key, Formula("rational", re=re, im=im))


RATIONALS: dict[tuple[int, ...], Formula] = {}
ZERO, ONE, HALF, UNIT = rational(0), rational(1), rational(Fraction(1, 2)), rational(0, 1)
PI = Formula("pi")


@cache
def apply(op: str, *args: Formula) -> Formula:
    a, b = args[0], args[-1]
    match op if all(x.op == "rational" for x in args) else "":
        case "+":
            return rational(sum(x.re for x in args), sum(x.im for x in args))
        case "*":
            return rational(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re)
        case "conj":
            return rational(a.re, -a.im)
        case "inverse" if square := a.re**2 + a.im**2:
            return rational(a.re / square, -a.im / square)
    x = Formula(op, *args)
    x.is_real &= op not in ("root", "log") or a.ball().lower >= 0
    require(x.ball().bound.bit_length() <= BITS + MAX_BITS, "a formula is too large")
    return x


@cache
def enclose(x: Formula, bits: int) -> Ball:
    if x is PI:  # 2·Σ k!/(2k + 1)!!. Each term is below half the last, so errs by under two units.
        terms = accumulate(range(1, bits), lambda t, k: t * k // (2 * k + 1), initial=2 << bits)
        return Ball(sum(terms), 0, 2 * bits + 4)
    if x.op == "rational":
        return ball(x.re, x.im)
    a, b, i = x.args[0].ball(), x.args[-1].ball(), ball(0, 1)
    if x.op == "root" and a.may_be_zero():
        return Ball(0, 0, 1 << (bits - (bits - a.bound.bit_length()) // int(x.args[1].re)))
    arg, square_root = x.args[0], x.is_real and x.args[-1] is rational(2)
    negative = x.op == "log" and a.upper < 0 and (arg.is_real or (arg - arg.conj()).vanishes())
    rules: dict[str, Callable[[], Ball]] = {
        "+": lambda: sum(map(Formula.ball, x.args), Ball(0)),
        "*": lambda: a * b,
        "conj": a.conj,
        "inverse": lambda: a.conj() / dot([a], [a]),
        "exp": a.exp,
        "log": lambda: (Ball(0) - a).log() + i * PI.ball() if negative else a.log(),
        "root": lambda: a.sqrt() if square_root else (apply("log", arg).ball() / b).exp(),
        "cos": lambda: ((i * a).exp() + (i.conj() * a).exp()).over(2),
        "sin": lambda: (i * ((i.conj() * a).exp() - (i * a).exp())).over(2),
    }
    return rules[x.op]()


@cache
def algebraic(x: Formula) -> tuple[float, int, set[tuple[Formula, bool]]]:
    """Its height at most, the order of its roots of unity, and its radicals, conjugated or not."""
    if x.op == "rational":
        c = math.lcm(x.re.denominator, x.im.denominator)
        return max(c, int(c * (abs(x.re) + abs(x.im)))).bit_length(), 4, set()
    if x.op in ("exp", "cos", "sin", "log", "pi"):
        r = x if x.op in ("log", "pi") else (x.args[0] * (UNIT if x.op == "exp" else ONE)).over_pi()
        height = 2 * (x.op != "exp") if r.op == "rational" and not r.im else math.inf
        return height, math.lcm(4, 2 * r.re.denominator), set()
    heights, orders, sets = zip(*map(algebraic, x.args), strict=True)
    radicals = set().union(*sets, [(x, False)] if x.op == "root" else [])
    if x.op == "conj":
        radicals = {(root, not (conjugated or root.is_real)) for root, conjugated in radicals}
    height = heights[0] / x.args[1].re if x.op == "root" else sum(heights)
    height += (len(heights) - 1).bit_length() if x.op == "+" else 0
    return math.ceil(height) if height < MAX_BITS else math.inf, math.lcm(*orders), radicals


def separation(entries: list[Formula], k: int) -> int | None:
    """A b such that a determinant of order k in these entries is zero, or at least 2^-b."""
    if all(x.op == "rational" for x in entries):
        return k * math.lcm(*(y.denominator for x in entries for y in (x.re, x.im))).bit_length()
    heights, orders, sets = zip(*map(algebraic, entries), strict=True)
    degree = math.lcm(*orders) // 2 * math.prod(int(x.args[1].re) for x, _ in set().union(*sets))
    height = k * k * max(heights) + (math.factorial(k) - 1).bit_length()
    return degree * int(height) if height < 2**14 // degree else None


Formulas = list[list[Formula]]


def balls(rows: Formulas) -> Matrix:
    return [[x.ball() for x in row] for row in rows]


def hermitian(A: Formulas) -> bool:
    pairs = product(range(len(A)), repeat=2)
    return len(A) == len(A[0]) and not any(A[i][j].differs(A[j][i].conj()) for i, j in pairs)


def prove_semidefinite(A: Formulas, basis: list[int], name: str) -> None:
    """Prove a Hermitian A ⪰ 0: it is positive on the basis, and its Schur complement is zero."""
    known = [[ZERO] * len(A), *(A[j] for j in basis)]
    rest = [i for i, row in enumerate(A) if row not in known]
    S = balls([[A[i][j] for j in basis] for i in basis])
    y = prove_positive(S, f"{name} on the basis", balls([[A[j][i] for j in basis] for i in rest]))
    bits = separation([x for row in A for x in row], len(basis) + 1) if rest else 0
    require(bits is not None, f"the rank of {name} is not proved for these formulas", REJECTED)
    # An entry of the complement is a bordered minor over det S, and det S ≤ Π Sᵢᵢ.
    bits = max(0, (bits or 0) + sum(S[i][i].bound.bit_length() - BITS for i in range(len(S))))
    for i, j in product(range(len(rest)), repeat=2):
        x = A[rest[i]][rest[j]].ball() - dot(y[i], y[j])
        require(x.bound << bits < 1 << BITS, f"{name} ≥ 0 is not proved", REJECTED, x.may_be_zero())


DECIMAL = r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?"
SYMBOL = rf"{DECIMAL}( *i)?|pi|i|sqrt|exp|log|cos|sin|\*\*|[-+*/^()]"


def number(text: Any) -> Formula:
    """The grammar is part of Python's, so `ast` parses it, with a name for each decimal."""
    fault = f"cannot read {text!r:.60} as a number"
    require(isinstance(text, str) and not re.sub(SYMBOL, "", text).strip(" "), fault)
    unclear = re.search(rf"[0-9.]i(\^|\*\*)|(/|\^|\*\*)[-+]*{DECIMAL}i", text.replace(" ", ""))
    symbols, names = list(re.finditer(SYMBOL, text)), {"i": UNIT, "pi": PI}
    require(len(symbols) <= 300 and not unclear, f"{fault}: it is ambiguous or too long")
    words = [f"x{s.start()}" if s[1] else s[0].replace("^", "**") for s in symbols]
    for s in (s for s in symbols if s[1]):
        value = Fraction(Decimal(s[1])) * Fraction(10) ** int(s[2] or 0)
        names[f"x{s.start()}"] = rational(0, value) if s[3] else rational(value)
    rules: dict[type, Callable[[Formula, Formula], Formula]]
    rules = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv, ast.Pow: pow}

    def read(node: ast.expr) -> Formula:
        match node:
            case ast.Name(name) if name in names:
                return names[name]
            case ast.UnaryOp(op, x):
                return ZERO - read(x) if isinstance(op, ast.USub) else read(x)
            case ast.BinOp(x, op, y):
                return rules[type(op)](read(x), read(y))
            case ast.Call(ast.Name(name), [x], []) if name not in names:
                return read(x) ** HALF if name == "sqrt" else apply(name, read(x))
        raise CheckError(fault, BAD_INPUT, False)

    with suppress(SyntaxError):
        return read(ast.parse(" ".join(words), mode="eval").body)
    raise CheckError(fault, BAD_INPUT, False)


def exact(node: Any) -> Formula:
    require((x := number(node)).op == "rational", f"{node!r:.60} must be rational")
    return x


def whole(node: Any, least: int = 0) -> int:
    x = exact(node)
    require(x is rational(int(x.re)) and x.re >= least, f"{node:.60} must be whole, from {least}")
    return int(x.re)


def items(node: Any) -> list[Any]:
    require(isinstance(node, list) and node, "expected a list with entries")
    return list(node)


def afford(rows: int, length: int) -> None:
    require(rows**2 * length <= MAX_WORK / BITS**1.5, f"a matrix is too large for {BITS} bits")


def table(node: Any, read: Callable[[Any], Formula] = exact) -> Formulas:
    require(len({len(items(row)) for row in items(node)}) == 1, "rows differ in length")
    afford(len(node), max(len(node), len(node[0])))
    return [[read(entry) for entry in row] for row in node]


def fields(node: Any, required: str, optional: str = "") -> list[Any]:
    """The values of these keys, with None for an optional one that is absent."""
    keys = f"{required} {optional}".split()
    fits = isinstance(node, dict) and set(required.split()) <= set(node) <= set(keys)
    require(fits, f"expected an object with the keys [{required}], and at most [{optional}] too")
    return [node.get(key) for key in keys]


Entry = Callable[[int, int], Formula]
FAMILIES = dict.fromkeys(["psk", "qam", "ppm"], "order photons") | {"coherent": "amplitudes"}
FAMILIES |= {"equiangular": "size overlap", "change_point": "length overlap"}
FAMILIES |= {"gaussian_psf": "positions width"}


def family(name: str, first: Any, second: Any = "1") -> tuple[int, Entry]:
    """The number of states, and their overlaps."""
    n = len(items(first)) if name in ("coherent", "gaussian_psf") else whole(first, 1)
    afford(n, n)
    if name in ("equiangular", "change_point"):
        equal = name == "equiangular"
        c = number(second).real(rational(Fraction(-1, n - 1 if equal and n > 1 else 1)))
        (ONE - c).real(ZERO)
        return n, lambda j, k: c ** rational(j != k if equal else abs(j - k))
    t, side = number(second).real(ZERO), math.isqrt(n)  # the photons, or the width
    if name == "ppm":
        return n, lambda j, k: ONE if j == k else apply("exp", ZERO - t)
    if name == "psk":
        turns = [apply("exp", PI * rational(0, Fraction(2 * k, n))) for k in range(n)]
        return n, lambda j, k: apply("exp", t * (turns[k - j] - ONE))
    if name == "qam":
        require(side**2 == n > 1, "the order of qam must be a square from 4 up")
        a = [rational(*point) for point in product(range(1 - side, side, 2), repeat=2)]
        t *= rational(Fraction(3, 2 * (n - 1)))
    else:  # the overlaps of gaussian_psf are those of the coherent states x/(2·width)
        a = [number(x) if name == "coherent" else number(x).real() * HALF / t for x in first]
        t = ONE
    half = [z.conj() * z * HALF for z in a]
    return n, lambda j, k: apply("exp", t * (a[j].conj() * a[k] - half[j] - half[k]))


class Problem:
    """Reads an ensemble, and encloses its Gram matrix G."""

    def __init__(self, node: Any) -> None:
        require(isinstance(node, dict), "the problem must be an object")
        node = {key: value for key, value in node.items() if value is not None}
        kind = min({"family", "weighted_states", "overlaps", "gram"} & set(node), default="states")
        weighted, self.typed = kind in ("weighted_states", "gram"), kind in ("overlaps", "gram")
        require(kind != "family" or str(node[kind]) in FAMILIES, "the family is unknown")
        keys = f"family {FAMILIES[node[kind]]}" if kind == "family" else kind
        *data, _, _, _, _ = fields(node, keys, "name description labels priors")
        require(not weighted or "priors" not in node, f"{kind} takes no priors")
        self.rows = [] if kind == "family" else table(node[kind], number)
        require(not self.typed or hermitian(self.rows), "the matrix is not Hermitian")
        n, self.A = (len(self.rows), self.entry) if self.rows else family(*data)
        diagonal, labels = [self.A(i, i).real(ZERO) for i in range(n)], node.get("labels", [""] * n)
        require(kind != "overlaps" or not any(map(ONE.differs, diagonal)), "an overlap is not 1")
        texts = [node.get("name", ""), node.get("description", ""), *items(labels)]
        require(all(type(text) is str for text in texts), "names and labels must be text")
        given = [number(p).real(ZERO) for p in items(node.get("priors", ["1"] * n))]
        require(len(given) == len(labels) == n, "each state needs one prior and one label")
        scale = ONE / apply("+", *(diagonal if weighted else given))
        self.n, self.priors = n, [p * scale for p in (diagonal if weighted else given)]
        scales = [scale] * n if weighted else list(map(truediv, self.priors, diagonal))
        self.kept = [i for i in range(n) if scales[i] is not ZERO]
        self.diagonal = all(self.A(i, j).vanishes() for i, j in combinations(self.kept, 2))
        roots, states = [x.ball().sqrt() for x in scales], balls([] if self.typed else self.rows)
        A = inner(states, states) or balls([[self.A(i, j) for j in range(n)] for i in range(n)])
        G = [[A[i][j] * roots[i] * roots[j] for j in range(n)] for i in range(n)]
        self.G = identity(n) if self.diagonal else G
        for i in range(n):
            self.G[i][i] = self.priors[i].ball()

    def entry(self, i: int, j: int) -> Formula:
        if not self.typed:
            return apply("+", *map(mul, map(Formula.conj, self.rows[i]), self.rows[j]))
        a, b = self.rows[i][j], self.rows[j][i].conj()
        return a if a is b else (a + b) * HALF

    def basis(self, node: Any) -> list[int]:
        """Read a basis. For a typed matrix, prove G ⪰ 0, and that the basis spans the rest."""
        J = [whole(i, 1) - 1 for i in items(node)]
        fit(len(set(J) & set(self.kept)) == len(J), "a basis has different states of nonzero prior")
        if self.typed:
            A = [[self.A(i, j) for j in self.kept] for i in self.kept]
            prove_semidefinite(A, [self.kept.index(j) for j in J], "G")
        return J


Bounds = dict[str, list[tuple[Ball, Ball]]]  # from below and above, on what may be claimed


def fit(condition: object, rule: str) -> None:
    require(condition, f"the witness breaks the rule that {rule}", REJECTED)


def independent(G: Matrix, C: Matrix, w: list[Ball], claims: set[str]) -> Bounds:
    n, one, least, total = len(G), ball(1), extreme(min, *w), sum(w, Ball(0))
    halves = prove_positive(C, "C", identity(n))
    inverse = columns(inner(halves, halves))
    square = inner(inverse, inverse)
    mu = one / trace_inner(square, square).sqrt().sqrt()  # tr C⁻⁴ ≥ λ_min⁻⁴
    R = minus(G, inner(columns(C), [list(map(mul, w, column)) for column in columns(C)]))
    rho = trace_inner(R, R).sqrt()
    one.prove_above(epsilon := rho / mu / mu / least, "ε < 1, which says that G is nearly CWC,")
    bounds = {"success_probability": [(total * (one - epsilon), total * (one + epsilon))]}
    bounds["residual"] = [(Ball(0), rho * extreme(max, *w))]
    if claims & {"d", "q", "X_error"}:
        delta = (ball(n) / mu / ((one - epsilon) * least).sqrt()).sqrt() * rho / mu / least
        mu.prove_above(delta, "δ < μ")
        errors = [(rho + ball(2) * mu * delta * x) / (mu - delta) / (mu - delta) for x in w]
        low, high, p = [*map(sub, w, errors)], [*map(add, w, errors)], [G[i][i] for i in range(n)]
        a, b = [x.sqrt() for x in low], [x.sqrt() for x in high]
        top, bottom = dot(high, p), dot(map(mul, a, a), p)
        bounds["d"] = list(zip(a, b, strict=True))
        bounds["q"] = [(a[i] * a[i] * p[i] / top, high[i] * p[i] / bottom) for i in range(n)]
        E = [[(b[i] * b[j] - a[i] * a[j]) * C[i][j] for j in range(n)] for i in range(n)]
        bounds["X_error"] = [(Ball(0), trace_inner(E, E).sqrt() + delta * extreme(max, *high))]
    return bounds


def dependent(problem: Problem, J: list[int], C: Matrix, w: list[Ball]) -> Bounds:
    G, r = problem.G, len(J)
    S = [[G[i][j] for j in J] for i in J]
    y = prove_positive(S, "G on the basis", identity(r) + columns([G[j] for j in J]))
    tau = Ball(0) if problem.typed else ball(1) - trace_inner(y[r:], y[r:])
    a = columns(inner(y[:r], y[r:]))
    Ca = columns(inner(columns(C), a))
    prove_measurement(S, [[x * w[i].sqrt() for x in Ca[i]] for i in range(len(w))])
    c, z = list(map(dot, a, Ca)), prove_positive(C, "C", identity(r) + columns(S))
    root = (extreme(max, *c) * trace_inner(z[:r], z[r:])).sqrt() + tau.sqrt()
    return {"success_probability": [(dot(w, map(mul, c, c)), root * root)]}


def version_1(problem: Problem, witness: Any, claims: set[str]) -> Bounds:
    C, w, J = fields(witness, "C w", "basis")
    C, w = table(C), [exact(x).real() for x in items(w)]
    J = problem.basis(J) if "basis" in witness else []
    fit(len(w) == problem.n and len(C) == len(J or w), "C and w have the problem's sizes")
    fit(hermitian(C) and min(x.re for x in w) >= 0 and set(w) != {ZERO}, "C = C†, and 0 ≠ w ≥ 0")
    if J:
        idle = [x is ZERO for x in w] == [p is ZERO for p in problem.priors]
        fit(idle or not problem.diagonal, "w is zero just where the priors are")
        return dependent(problem, J, balls(C), [x.ball() for x in w])
    fit(ZERO not in w and all(C[i][i] is ONE for i in range(len(C))), "w > 0, and Cᵢᵢ = 1")
    return independent(problem.G, balls(C), [x.ball() for x in w], claims)


def bracket(Z: list[Matrix], M: Matrix, outcomes: list[int], vectors: Matrix) -> tuple[Ball, Ball]:
    """What the POVM achieves on the operators φφ†, and tr Z, which no POVM can pass."""
    forms = [Ball(0)] * len(vectors)
    for block, end in zip(Z, accumulate(map(len, Z)), strict=True):
        prove_measurement(identity(len(block)), [m[end - len(block) : end] for m in M])
        solved = prove_positive(block, "Z", [phi[end - len(block) : end] for phi in vectors])
        forms = list(map(add, forms, map(dot, solved, solved)))
    ball(1).prove_above(extreme(max, *forms), "Z ≥ φφ†", or_equal=True)
    amplitudes = [dot(vectors[j], m) for j, m in zip(outcomes, M, strict=True)]
    return dot(amplitudes, amplitudes), sum((z[i][i] for z in Z for i in range(len(z))), Ball(0))


def version_2(problem: Problem, witness: Any) -> Bounds:
    phis, Z, M, outcomes, symmetry, rank = fields(witness, "vectors Z M outcomes", "symmetry rank")
    phis, Z, M, n = table(phis), [table(block) for block in items(Z)], table(M), problem.n
    s, charges, orbits = 1, [0], [[i] for i in range(n)]
    if "symmetry" in witness:
        order, charges, orbits = fields(symmetry, "order charges orbits")
        s, charges = whole(order, 1), [whole(q) for q in items(charges)]
        orbits = [[whole(i, 1) - 1 for i in items(orbit)] for orbit in items(orbits)]
    fit(sorted(i for orbit in orbits for i in orbit) == [*range(n)], "each state is in one orbit")
    fit(s <= n and len({q % s for q in charges}) == len(charges) == len(Z), "charges differ")
    charges = [q for q, block in zip(charges, Z, strict=True) for _ in block]
    outcomes = [whole(j, 1) - 1 for j in items(outcomes)]
    fit(max(outcomes) < len(phis) == len(orbits) and len(M) == len(outcomes), "rows have outcomes")
    fit(len(phis[0]) == len(M[0]) == len(charges) and all(map(hermitian, Z)), "Z = Z† is d × d")
    fit("rank" in witness or not problem.typed, "a typed matrix comes with a rank")
    if "rank" in witness:
        whole(fields(rank, "digits basis")[0])
        problem.basis(rank["basis"])
    turns = [(PI.ball() * ball(0, Fraction(2 * k, s))).exp() for k in range(s)]
    Phi: Matrix = [[]] * n
    for orbit, phi in zip(orbits, phis, strict=True):
        used = [q for q, x in zip(charges, phi, strict=True) if x is not ZERO]
        fit(s % len(orbit) == 0 and all(q * len(orbit) % s == 0 for q in used), "orbits close")
        for k, i in enumerate(orbit):
            Phi[i] = [turns[q * k % s] * x.ball() for q, x in zip(charges, phi, strict=True)]
    R = minus(problem.G, inner(Phi, Phi))
    allowance = (ball(n) * trace_inner(R, R)).sqrt().sqrt()
    lower, upper = bracket([balls(block) for block in Z], balls(M), outcomes, balls(phis))
    a, b = extreme(max, lower.sqrt() - allowance, Ball(0)), upper.sqrt() + allowance
    return {"success_probability": [(a * a, b * b)]}


def prove(node: Any) -> str:
    form, version, claims, problem, witness = fields(node, "format version claims problem witness")
    require(form == "medsym-certificate" and whole(version) in (1, 2), "unknown format or version")
    fields(claims, "", "success_probability error_probability d q residual X_error")
    require(claims, "there is no claim")
    problem, one, first = Problem(problem), ball(1), whole(version) == 1
    bounds = version_1(problem, witness, set(claims)) if first else version_2(problem, witness)
    [(a, b)] = [(one, one)] if problem.diagonal else bounds["success_probability"]
    b = extreme(min, b, one)
    bounds |= {"success_probability": [(a, b)], "error_probability": [(one - b, one - a)]}
    report = f"Verified, for {problem.n} states: G {'> 0, X >' if 'residual' in bounds else '>='} 0"
    for name, claim in claims.items():
        stated = items(claim) if name in ("d", "q") else [claim]
        fit(len(stated) == len(bounds.get(name, [])), f"it bounds each entry of {name}")
        for ends, (a, b) in zip(stated, bounds[name], strict=True):
            fields(ends, "upper" if name in ("residual", "X_error") else "lower upper")
            lower, upper = ends.get("lower", "0"), ends["upper"]
            a.prove_above(exact(lower).real().ball(), f"the lower bound on {name}", or_equal=True)
            exact(upper).real().ball().prove_above(b, f"the upper bound on {name}", or_equal=True)
            report += f"\n  {name} in [{lower}, {upper}]"
    return report


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def digits(node: Any) -> int:
    """The length of the longest decimal, written without an exponent."""
    if isinstance(node, dict):
        node = [node[key] for key in node if key not in ("name", "description", "labels")]
    if isinstance(node, list):
        return max(map(digits, node), default=0)
    return max((len(a) + abs(int(b or 0)) for a, b in re.findall(DECIMAL, str(node))), default=0)


def check(data: bytes) -> str:
    """Prove the claims and list them, or raise CheckError."""
    global BITS, SPENT
    require(len(data) <= MAX_BYTES, "the file is too large")
    numeral = type("Numeral", (str,), {})  # keeps a JSON number as it was typed
    node = json.loads(data, parse_int=numeral, parse_float=numeral, object_pairs_hook=unique)
    BITS = 7 * digits(node) + 256
    require(BITS <= MAX_BITS, "a number is too long, too large or too small")
    limit = min(max(8 * BITS, 2**15), MAX_BITS)
    while True:
        try:
            SPENT = 0
            return prove(node)
        except CheckError as error:
            if not error.args[2] or limit < 2 * BITS:
                raise
            BITS *= 2


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "usage: python check.py CERTIFICATE")
        with Path(arguments[0]).open("rb") as file:
            print(check(file.read(MAX_BYTES + 1)))
        return 0
    except CheckError as error:
        message, status, _ = error.args
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        message, status = f"cannot read the certificate: {error}", BAD_INPUT
    print(f"Not verified: {message}.", file=sys.stderr)
    return int(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
