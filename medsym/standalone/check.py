"""Check a medsym certificate: python check.py CERTIFICATE

This follows medsym's docs/certificate.md, and needs only the standard library of Python 3.11.
Every quantity is enclosed in a ball. If one is too wide to decide, the precision is doubled.
Exit status: 0 if every claim is proved, 1 if not, 2 for input that is malformed or too large.
"""

import ast
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, chain, combinations_with_replacement, product
from operator import add, mul, sub, truediv
from pathlib import Path
from typing import Any, cast

REJECTED, BAD_INPUT, MAX_BYTES, MAX_BITS, MAX_WORK = 1, 2, 2**25, 2**17, 10**12
SLOW = 100  # what a product of formulas costs, in products of balls
BITS = 256  # the binary places of every ball. Only `check` changes it, between attempts.
SPENT = 0  # on exact arithmetic, in squared bits
DECIMAL = r"([0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE]([-+]?[0-9]+))?"
PLAIN = rf"(-?{DECIMAL})(?:([-+]{DECIMAL})i)?"
SYMBOL = rf"{DECIMAL}( *i)?|pi|i|sqrt|exp|log|cos|sin|\*\*|[-+*/^()]"
KEYS, CAPTIONS = "format version claims problem witness", ("name", "description", "labels")
FAMILIES = dict.fromkeys(["psk", "qam", "ppm"], "order photons") | {"coherent": "amplitudes"}
FAMILIES |= {"equiangular": "size overlap", "change_point": "length overlap"}
FAMILIES |= {"gaussian_psf": "positions width"}

Matrix = list[list["Ball"]]  # a list of rows, or of vectors
Bounds = tuple["Ball", "Ball"]  # from below and from above
Formulas = list[list["Formula"]]
Entry = Callable[[int, int], "Formula"]


class CheckError(Exception):
    """Holds a message, an exit status, and whether more precision might help."""


def require(condition: object, message: str, status: int = BAD_INPUT, retry: bool = False) -> None:
    if not condition:
        raise CheckError(message, status, retry)


def fit(condition: object, statement: str, retry: bool = False) -> None:
    require(condition, f"it is not proved that {statement}", REJECTED, retry)


def afford(products: int) -> None:
    require(products <= MAX_WORK / BITS**1.5, f"the matrices are too large for {BITS} bits")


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
        fit(gap.lower >= least, what, retry=gap.upper >= least)

    def sqrt(self) -> "Ball":
        """The root of max(x, 0), for a real x."""
        lower = math.isqrt(max(self.lower, 0) << BITS)
        upper = math.isqrt((self.upper << BITS) - 1) + 1 if self.upper > 0 else 0
        return Ball((lower + upper + 1) // 2, 0, (upper - lower + 1) // 2)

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
        k = self.bound.bit_length()
        a, b, shift = self.re / 2**k, self.im / 2**k, (k - BITS) * math.log(2)
        y = ball(Fraction(math.log(math.hypot(a, b)) + shift), Fraction(math.atan2(b, a)))
        for _ in range(BITS.bit_length() - 4):
            t = self * Ball(-y.re, -y.im).exp() - ball(1)
            y = Ball(y.re, y.im) + t
        y += Ball(0, 0, (t.bound**2 >> BITS) + 1)  # |log(1 + t) − t| ≤ |t|² for |t| ≤ 1/2
        principal = abs(y.im) + y.radius < enclose(PI, BITS).lower and 2 * t.bound < 1 << BITS
        require(principal, fault, retry=True)
        return y

    def displacement(self, terms: int) -> Matrix:
        """c(k, l) = ⟨k|D(γ)|l⟩/⟨0|D(γ)|0⟩, from √k·c(k, l) = γ·c(k − 1, l) + √l·c(k − 1, l − 1)."""
        roots, step = [ball(k).sqrt() for k in range(terms)], Ball(0) - self.conj()
        c = [list(accumulate(roots[1:], lambda x, root: x * step / root, initial=ball(1)))]
        for root in roots[1:]:
            c.append([(self * x + roots[i] * c[-1][i - 1]) / root for i, x in enumerate(c[-1])])
        return c


def ball(re: Fraction | int, im: Fraction | int = 0) -> Ball:
    (a, b), (c, d) = re.as_integer_ratio(), im.as_integer_ratio()
    return Ball(a * d << BITS, c * b << BITS).over(b * d)


def extreme(pick: Callable[[Iterable[int]], int], *reals: Ball) -> Ball:
    lower, upper = pick(x.lower for x in reals), pick(x.upper for x in reals)
    return Ball((lower + upper + (pick is max)) // 2, 0, (upper - lower + 1) // 2)


def dot(u: Iterable[Ball], v: Iterable[Ball]) -> Ball:
    """u†v, over the length of the shorter."""
    re = im = radius = 0
    for a, b in zip(u, v, strict=False):
        re += a.re * b.re + a.im * b.im
        im += a.re * b.im - a.im * b.re
        radius += a.radius * b.bound + b.radius * a.bound
    return Ball(re, im, radius).over(1 << BITS)


def times(A: Matrix, vectors: Matrix) -> Matrix:
    """Each A†v, where A is a list of columns."""
    return [[dot(column, v) for column in A] for v in vectors]


def gram(us: Matrix) -> Matrix:
    half = [[dot(u, v) for v in us[: i + 1]] for i, u in enumerate(us)]
    return [row + [below[i].conj() for below in half[i + 1 :]] for i, row in enumerate(half)]


def outer(vectors: Matrix, d: int) -> Matrix:
    """Σ vv†, which is d × d."""
    return gram([[v[a].conj() for v in vectors] for a in range(d)])


def total(terms: Iterable[Ball]) -> Ball:
    return sum(terms, Ball(0))


def norm(A: Matrix) -> Ball:
    """The Frobenius norm. Its square is not rounded, which would lose half the precision."""
    square = sum(x.re**2 + x.im**2 for x in chain(*A))
    return Ball(math.isqrt(square), 0, bool(square) + sum(x.radius for x in chain(*A)))


def columns(A: Matrix) -> Matrix:
    return [list(column) for column in zip(*A, strict=True)]


def identity(size: int) -> Matrix:
    return [[ball(i == j) for j in range(size)] for i in range(size)]


def minus(A: Matrix, B: Matrix) -> Matrix:
    fit(len(A) == len(B), "the witness has the sizes of the problem")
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


def remainder(S: Matrix, M: Iterable[list[Ball]]) -> Matrix:
    prove_positive(N := minus(S, outer(list(M), len(S))), "what the POVM leaves of the identity")
    return N


def orthonormal(x: Matrix, chosen: list[int]) -> Matrix:
    """Gram and Schmidt's basis for the chosen vectors, which are proved independent."""
    V = [x[v] for v in chosen]  # with V†V = LL†, the rows of conj(L)⁻¹·Vᵀ are orthonormal
    return columns(prove_positive(columns(gram(V)), "a Gram matrix", columns(V)))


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
        "+": lambda: total(map(Formula.ball, x.args)),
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


def balls(rows: Formulas) -> Matrix:
    return [[x.ball() for x in row] for row in rows]


def braket(u: Iterable[Formula], v: Iterable[Formula]) -> Formula:
    return apply("+", *map(mul, map(Formula.conj, u), v))


def hermitian(A: Formulas) -> bool:
    adjoint = (row[j].conj() for j in range(len(A)) for row in A)
    return len(A) == len(A[0]) and not any(map(Formula.differs, chain(*A), adjoint))


def select(entry: Callable[[int, int], Any], places: Sequence[int]) -> list[list[Any]]:
    return [[entry(i, j) for j in places] for i in places]


def prove_semidefinite(entry: Entry, places: Sequence[int], basis: list[int]) -> None:
    """Prove a Hermitian A ⪰ 0: it is positive on the basis, and its Schur complement is zero."""
    fit(len(set(basis) & set(places)) == len(basis), "a basis has different rows of its matrix")
    A, S = dict(zip(places, select(entry, places), strict=True)), balls(select(entry, basis))
    known = [[ZERO] * len(A), *(A[j] for j in basis)]
    rest = [i for i in places if A[i] not in known]
    y = prove_positive(S, "A on its basis", balls([[entry(j, i) for j in basis] for i in rest]))
    bits = separation(list(chain(*A.values())), len(basis) + 1) if rest else 0
    fit(bits is not None, "a matrix of these formulas has this rank")
    # An entry of the complement is a bordered minor over det S, and det S ≤ Π Sᵢᵢ.
    bits = max(0, (bits or 0) + sum(S[i][i].bound.bit_length() - BITS for i in range(len(S))))
    for i, j in product(range(len(rest)), repeat=2):
        x = entry(rest[i], rest[j]).ball() - dot(y[i], y[j])
        fit(x.bound << bits < 1 << BITS, "a matrix is ≥ 0 with this basis", x.may_be_zero())


def number(text: Any) -> Formula:
    """The grammar is part of Python's, so `ast` parses it, with a name for each decimal."""
    if isinstance(text, str) and (plain := re.fullmatch(PLAIN, text)):  # a short cut
        return rational(Fraction(Decimal(plain[1])), Fraction(Decimal(plain[4] or 0)))
    fault = f"cannot read {text!r:.60} as a number"
    require(isinstance(text, str) and not re.sub(SYMBOL, "", text).strip(" "), fault)
    unclear = re.search(rf"[0-9.]i(\^|\*\*)|(/|\^|\*\*)[-+]*{DECIMAL}i", text.replace(" ", ""))
    symbols, names = list(re.finditer(SYMBOL, text)), {"i": UNIT, "pi": PI}
    require(len(symbols) <= 300 and not unclear, f"{fault}: it is ambiguous or too long")
    words = [f"x{s.start()}" if s[1] else s[0].replace("^", "**") for s in symbols]
    for s in (s for s in symbols if s[1]):
        value = Fraction(Decimal(s[1])) * Fraction(10) ** int(s[2] or 0)
        names[f"x{s.start()}"] = rational(0, value) if s[3] else rational(value)
    rules: Any = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv, ast.Pow: pow}

    def read(node: ast.expr) -> Formula:
        match node:
            case ast.Name(name) if name in names:
                return names[name]
            case ast.UnaryOp(op, x):
                return ZERO - read(x) if isinstance(op, ast.USub) else read(x)
            case ast.BinOp(x, op, y):
                return cast(Formula, rules[type(op)](read(x), read(y)))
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


def indices(node: Any) -> list[int]:
    return [whole(i, 1) - 1 for i in items(node)]


def ranked(rank: Any) -> list[int]:
    whole(fields(rank, "digits basis")[0])  # only a hint
    return indices(rank["basis"])


def table(node: Any, read: Callable[[Any], Formula] = exact, cost: int = 1) -> Formulas:
    require(len({len(items(row)) for row in items(node)}) == 1, "rows differ in length")
    afford(len(node) * max(len(node), 4 * SLOW) * (cost * len(node[0]) + SLOW))
    return [[read(entry) for entry in row] for row in node]


def fields(node: Any, required: str, optional: str = "") -> list[Any]:
    """The values of these keys, with None for an optional one that is absent."""
    keys = f"{required} {optional}".split()
    fits = isinstance(node, dict) and set(required.split()) <= set(node) <= set(keys)
    require(fits, f"expected an object with the keys [{required}], and at most [{optional}] too")
    return [node.get(key) for key in keys]


class Problem:
    """An ensemble. A(u, v) is the exact inner product of vectors, and v is of state v // step.
    A density matrix is a part: a typed `gram`, whose G is ρ. Its columns are its vectors."""

    def __init__(self, node: Any) -> None:
        require(isinstance(node, dict), "the problem must be an object")
        node = {key: value for key, value in node.items() if value is not None}
        kinds = {"family", "weighted_states", "overlaps", "gram", "density_matrices"}
        kind, name = min(kinds & set(node), default="states"), str(node.get("family"))
        weighted, self.typed = kind in ("weighted_states", "gram"), kind in ("overlaps", "gram")
        require(kind != "family" or name in FAMILIES, "the family is unknown")
        keys = f"family {FAMILIES[name]}" if kind == "family" else kind
        optional = " priors" * (not weighted) + " noise" * (name in ("psk", "qam", "coherent"))
        data = fields(node, keys, " ".join(CAPTIONS) + optional)[: len(keys.split())]
        noise = number(node.get("noise", "0"))
        self.noise, self.noisy = noise.real(ZERO), noise is not ZERO
        matrices = items(data[0]) if kind == "density_matrices" else []
        afford(sum(len(items(x)) ** 2 * (len(x) + SLOW * len(matrices)) for x in matrices))
        self.parts: list[Problem] = [Problem({"gram": x}) for x in matrices]
        self.step = d = len(matrices[0]) if matrices else 1
        require(all(len(x) == d for x in matrices), "density matrices differ in size")
        self.rows = [[x.entry(a, k) for a in range(d)] for x in self.parts for k in range(d)]
        self.rows += [] if matrices or kind == "family" else table(data[0], number)
        require(not self.typed or hermitian(self.rows), "a matrix is not Hermitian")
        n, self.A = (len(self.rows) // d, cache(self.entry)) if self.rows else self.family(*data)
        diagonal = [ONE if matrices else self.A(i, i).real(ZERO) for i in range(n)]
        require(kind != "overlaps" or not any(map(ONE.differs, diagonal)), "an overlap is not 1")
        labels = items(node.get("labels", [""] * n))
        texts = [node.get("name", ""), node.get("description", ""), *labels]
        require(all(type(text) is str for text in texts), "names and labels must be text")
        given = [number(p).real(ZERO) for p in items(node.get("priors", ["1"] * n))]
        require(len(given) == len(labels) == n, "each state needs one prior and one label")
        size = apply("+", *(diagonal if weighted else given))
        self.n, self.priors = n, [p / size for p in (diagonal if weighted else given)]
        s = [ONE / size] * n if weighted else list(map(truediv, self.priors, diagonal))
        self.sent = [i for i in range(n) if self.priors[i] is not ZERO]
        self.kept = [v for v in range(n * d) if s[v // d] is not ZERO]
        pairs = ((u, v) for u, v in product(self.kept, repeat=2) if u // d < v // d)
        self.orthogonal = all(self.A(u, v).vanishes() for u, v in pairs)
        rows = [] if self.typed else balls(self.rows)
        self.states = [[s[v // d].ball().sqrt() * x for x in row] for v, row in enumerate(rows)]
        self.G = A = identity(n) if matrices else gram(rows) or balls(select(self.A, range(n)))
        for i, j in product(range(n), repeat=2):  # so that G is exact if its entries are dyadic
            x = A[i][j] / size.ball() if weighted else A[i][j] * (s[i] * s[j]).ball().sqrt()
            self.G[i][j] = self.priors[i].ball() if i == j else Ball(0) if self.orthogonal else x

    def family(self, name: str, first: Any, second: Any = "1") -> tuple[int, Entry]:
        """The number of states and their overlaps. Coherent states also set `amplitudes`."""
        n = len(items(first)) if name in ("coherent", "gaussian_psf") else whole(first, 1)
        afford(n**3)
        if name in ("equiangular", "change_point"):
            equal = name == "equiangular"
            c = number(second).real(rational(Fraction(-1, n - 1 if equal and n > 1 else 1)))
            (ONE - c).real(ZERO)
            return n, lambda j, k: c ** rational(j != k if equal else abs(j - k))
        t, side = number(second).real(ZERO), math.isqrt(n)  # the photons, or the width
        if name == "ppm":
            return n, lambda j, k: ONE if j == k else apply("exp", ZERO - t)
        if name == "psk":  # from here on, the amplitudes are √t·a
            a = [[apply("exp", PI * rational(0, Fraction(2 * k, n)))] for k in range(n)]
        elif name == "qam":
            require(side**2 == n > 1, "the order of qam must be a square from 4 up")
            a = [[rational(*point)] for point in product(range(1 - side, side, 2), repeat=2)]
            t *= rational(Fraction(3, 2 * (n - 1)))
        elif name == "coherent":
            a = table(first if isinstance(first[0], list) else [[x] for x in first], number, 25)
        else:  # the overlaps of gaussian_psf are those of the coherent states x/(2·width)
            a, t = [[number(x).real() * HALF / t] for x in first], ONE
        half = [braket(z, z) * HALF for z in a]
        self.amplitudes = [[t.ball().sqrt() * x for x in row] for row in balls(a)]
        return n, lambda j, k: apply("exp", t * (braket(a[j], a[k]) - half[j] - half[k]))

    def entry(self, i: int, j: int) -> Formula:
        if not self.typed:
            return braket(self.rows[i], self.rows[j])
        a, b = self.rows[i][j], self.rows[j][i].conj()
        return a if a is b else (a + b) * HALF

    def prove_span(self, vectors: list[int], basis: list[int]) -> None:
        """Prove that a basis spans these vectors. It does if it fills all the axes they use."""
        rows = [self.rows[v] for v in vectors if self.rows and not self.typed]
        axes = {a for row in rows for a, x in enumerate(row) if x is not ZERO}
        vectors = basis if len(basis) == len(axes) > 0 and set(basis) <= set(vectors) else vectors
        afford(len(vectors) ** 2 * (len(vectors) + SLOW * len(axes) // 5))
        prove_semidefinite(self.A, vectors, basis)

    def solve(self, J: list[int], *more: list[Ball]) -> Matrix:
        """L⁻¹ times each column of the rows J of G, and each further vector. LL† is G on J."""
        S = [[self.G[i][j] for j in J] for i in J]
        return prove_positive(S, "G on the basis", [*columns([self.G[j] for j in J]), *more])

    def operators(self, Phi: Matrix) -> list[Matrix]:
        """Each pᵢρᵢ, from its density matrix or else from its share of the vectors."""
        p, k = [x.ball() for x in self.priors], len(Phi) // self.n
        given = [[[p[i] * x for x in row] for row in part.G] for i, part in enumerate(self.parts)]
        return given or [outer(Phi[i : i + k], len(Phi[0])) for i in range(0, len(Phi), k)]

    def placed(self, witness: Any) -> tuple[list[Matrix], Ball]:
        """The operators σᵢ, and an ε that bounds Σ ‖pᵢρᵢ − σᵢ‖₁."""
        terms = whole(witness["terms"], 1) if "terms" in witness else 0
        fit(self.noisy == bool(terms), "terms come just with noise")
        if "vectors" not in witness and self.states:
            return self.operators(self.states), Ball(0)
        fit("vectors" in witness and not self.parts, "the vectors suit this kind of problem")
        Phi = balls(table(witness["vectors"]))
        G, tail = self.thermal(terms, len(Phi)) if terms else (self.G, Ball(0))
        delta = (ball(len(G)).sqrt() * norm(minus(G, gram(Phi)))).sqrt()
        return self.operators(Phi), delta * (ball(2) + delta) + tail

    def thermal(self, terms: int, rows: int) -> tuple[Matrix, Ball]:
        """The Gram matrix of the displaced number states that are kept, and what they leave."""
        modes, N, one = len(self.amplitudes[0]), self.noise.ball(), ball(1)
        afford(10 * modes * rows**2)
        count = math.comb(terms - 1 + modes, modes) if terms <= rows else 0
        fit(self.n * count == rows, "each state has a vector for each term")
        ks = [k for s in range(terms) for k in combinations_with_replacement(range(modes), s)]
        per_mode, per_photon, G = (one / (one + N)).sqrt(), (N / (one + N)).sqrt(), identity(rows)
        weights = [reduce(mul, [per_mode] * modes + [per_photon] * len(k)) for k in ks]  # √tₖ
        for i, j in combinations_with_replacement(range(self.n), 2):
            c = [x.displacement(terms) for x in map(sub, self.amplitudes[j], self.amplitudes[i])]
            for (a, k), (b, q) in product(enumerate(ks), repeat=2):
                x = reduce(mul, (c[m][k.count(m)][q.count(m)] for m in range(modes)), self.G[i][j])
                G[i * count + a][j * count + b] = x = x * weights[a] * weights[b]
                G[j * count + b][i * count + a] = x.conj()
        return G, one - dot(weights, weights)


class Certificate:
    """Takes the steps for each kind of witness, which is `node`, to bound what may be claimed."""

    def __init__(self, file: Any) -> None:
        form, version, self.claims, ensemble, self.node, self.task = fields(file, KEYS, "task")
        require(form == "medsym-certificate" and whole(version) in (1, 2), "unknown format")
        names = "success_probability error_probability d q residual X_error"
        fields(self.claims, "", "value" if "task" in file else names)
        require(self.claims and isinstance(self.node, dict), "there is no claim or no witness")
        self.problem, self.n = (problem := Problem(ensemble)), problem.n
        self.mixed, self.first = problem.parts or problem.noisy, whole(version) == 1
        require(not (self.first and (self.mixed or "value" in self.claims)), "it needs version 2")

    def prove(self) -> str:
        """Prove each claim, and list them."""
        report, one = f"Verified, for {self.n} {'mixed' if self.mixed else 'pure'} states", ball(1)
        bounds = {"value": [self.value()]} if "value" in self.claims else {}
        if bounds:
            report += f" and the task {json.dumps(self.task)}"
        else:
            a, b = self.version_1(bounds) if self.first else self.version_2()
            a, b = (one, one) if self.problem.orthogonal else (a, extreme(min, b, one))
            bounds |= {"success_probability": [(a, b)], "error_probability": [(one - b, one - a)]}
            report += (": G > 0, X > 0" if "residual" in bounds else ": G >= 0") * self.first
        for name, claim in self.claims.items():
            stated = items(claim) if name in ("d", "q") else [claim]
            fit(len(stated) == len(bounds.get(name, [])), f"the witness bounds all of {name}")
            for ends, (a, b) in zip(stated, bounds[name], strict=True):
                fields(ends, "upper" if name in ("residual", "X_error") else "lower upper")
                lower, upper = ends.get("lower", "0"), ends["upper"]
                a.prove_above(exact(lower).real().ball(), f"{name} ≥ {lower}", or_equal=True)
                exact(upper).real().ball().prove_above(b, f"{name} ≤ {upper}", or_equal=True)
                report += f"\n  {name} in [{lower}, {upper}]"
        return report

    def version_1(self, others: dict[str, list[Bounds]]) -> Bounds:
        C, w, J = fields(self.node, "C w", "basis")
        C, w = table(C), [exact(x).real() for x in items(w)]
        J = indices(J) if "basis" in self.node else []
        fit(len(w) == self.n and len(C) == len(J or w), "C and w have the problem's sizes")
        fit(hermitian(C) and min(x.re for x in w) >= 0 and set(w) != {ZERO}, "C = C†, 0 ≠ w ≥ 0")
        if not J:
            fit(ZERO not in w and all(C[i][i] is ONE for i in range(len(C))), "w > 0, and Cᵢᵢ = 1")
            return self.independent(balls(C), [x.ball() for x in w], others)
        idle = [x is ZERO for x in w] == [p is ZERO for p in self.problem.priors]
        fit(idle or not self.problem.orthogonal, "w is zero just where the priors are")
        return self.dependent(J, balls(C), [x.ball() for x in w])

    def independent(self, C: Matrix, w: list[Ball], others: dict[str, list[Bounds]]) -> Bounds:
        n, G, one, least = self.n, self.problem.G, ball(1), extreme(min, *w)
        mu = one / norm(gram(gram(prove_positive(C, "C", identity(n))))).sqrt()  # (tr C⁻⁴)^−¼
        rho = norm(minus(columns(G), times(columns(C), [[*map(mul, w, c)] for c in columns(C)])))
        one.prove_above(eps := rho / mu / mu / least, "ε < 1, which says that G is nearly CWC")
        others["residual"] = [(Ball(0), rho * extreme(max, *w))]
        if self.claims.keys() & {"d", "q", "X_error"}:
            delta = (ball(n) / mu / ((one - eps) * least).sqrt()).sqrt() * rho / mu / least
            mu.prove_above(delta, "δ < μ")
            e = [(rho + ball(2) * mu * delta * x) / (mu - delta) / (mu - delta) for x in w]
            low, high, p = [*map(sub, w, e)], [*map(add, w, e)], [G[i][i] for i in range(n)]
            a, b = [x.sqrt() for x in low], [x.sqrt() for x in high]
            top, bottom = dot(high, p), dot(map(mul, a, a), p)
            others["d"] = list(zip(a, b, strict=True))
            others["q"] = [(a[i] * a[i] * p[i] / top, high[i] * p[i] / bottom) for i in range(n)]
            E = [[(b[i] * b[j] - a[i] * a[j]) * C[i][j] for j in range(n)] for i in range(n)]
            others["X_error"] = [(Ball(0), norm(E) + delta * extreme(max, *high))]
        return total(w) * (one - eps), total(w) * (one + eps)

    def dependent(self, J: list[int], C: Matrix, w: list[Ball]) -> Bounds:
        problem, n, r = self.problem, self.n, len(J)
        fit(len(set(J) & set(problem.kept)) == r, "the basis has different states that are sent")
        if problem.typed:
            problem.prove_span(problem.kept, J)
        S, y = [[problem.G[i][j] for j in J] for i in J], problem.solve(J, *identity(r))
        tau = Ball(0) if problem.typed else ball(1) - total(map(dot, y[:n], y[:n]))
        Ca = times(columns(C), a := times(y[n:], y[:n]))
        remainder(S, [[x * w[i].sqrt() for x in Ca[i]] for i in range(n)])
        c, z = list(map(dot, a, Ca)), prove_positive(C, "C", identity(r) + columns(S))
        root = (extreme(max, *c) * total(map(dot, z[:r], z[r:]))).sqrt() + tau.sqrt()
        return dot(w, map(mul, c, c)), root * root

    def ranks(self, key: str, needed: bool = False) -> list[list[int]]:
        """Prove the basis of each typed matrix, and if needed that of other pure states."""
        matrices = self.problem.parts or [self.problem] * (self.problem.typed or needed)
        given = [self.node.get(key)] if key == "rank" else self.node.get(key)
        bases = list(map(ranked, items(given))) if key in self.node else []
        fit(len(bases) == len(matrices), "just the matrices that need a rank have one")
        for matrix, basis in zip(matrices, bases, strict=True):
            matrix.prove_span(matrix.kept, basis)
        return bases

    def blocks(self, count: int) -> tuple[list[Matrix], Ball]:
        Z = [table(block) for block in items(self.node["Z"])]
        fit(len(Z) == count and all(map(hermitian, Z)), f"Z has {count} Hermitian blocks")
        return list(map(balls, Z)), total(z[a][a].ball() for z in Z for a in range(len(z)))

    def rows(self, count: int, d: int) -> list[Matrix]:
        """The rows of M, for each of so many outcomes."""
        M, outcomes = balls(table(self.node["M"])), indices(self.node["outcomes"])
        fit((len(M), len(M[0])) == (len(outcomes), d) and max(outcomes) < count, "M fits")
        return [[m for m, k in zip(M, outcomes, strict=True) if k == j] for j in range(count)]

    def version_2(self) -> Bounds:
        if self.mixed:
            g, trace, eps, _ = self.bracket(identity(self.n))
            return total(g) - eps, trace + eps
        n, phis = self.n, table(fields(self.node, "vectors Z M outcomes", "symmetry rank")[0])
        alone = {"order": "1", "charges": ["0"], "orbits": [[str(i + 1)] for i in range(n)]}
        s, q, orbits = fields(self.node.get("symmetry", alone), "order charges orbits")
        s, charges, orbits = whole(s, 1), [*map(whole, items(q))], [*map(indices, items(orbits))]
        fit(sorted(chain(*orbits)) == [*range(n)], "each state is in one orbit")
        fit(s <= n and len({q % s for q in charges}) == len(charges), "the charges differ")
        Z, trace = self.blocks(len(charges))
        charges = [q for q, block in zip(charges, Z, strict=True) for _ in block]
        fit((len(phis), len(phis[0])) == (len(orbits), len(charges)), "each orbit has a vector")
        self.ranks("rank")
        roots, Phi = [(PI.ball() * ball(0, 2 * k).over(s)).exp() for k in range(s)], identity(n)
        for orbit, phi in zip(orbits, phis, strict=True):
            used = [q for q, x in zip(charges, phi, strict=True) if x is not ZERO]
            fit(s % len(orbit) == 0 and all(q * len(orbit) % s == 0 for q in used), "orbits close")
            for k, i in enumerate(orbit):
                Phi[i] = [roots[q * k % s] * x.ball() for q, x in zip(charges, phi, strict=True)]
        M, vectors, forms = self.rows(len(phis), len(charges)), balls(phis), [Ball(0)] * len(phis)
        for block, end in zip(Z, accumulate(map(len, Z)), strict=True):
            remainder(identity(len(block)), [m[end - len(block) : end] for m in chain(*M)])
            solved = prove_positive(block, "Z", [x[end - len(block) : end] for x in vectors])
            forms = list(map(add, forms, map(dot, solved, solved)))
        ball(1).prove_above(extreme(max, *forms), "Z ≥ φφ†", or_equal=True)
        root = norm([[dot(vectors[j], m) for m in M[j]] for j in range(len(M))])
        delta = (ball(n).sqrt() * norm(minus(self.problem.G, gram(Phi)))).sqrt()
        a, b = extreme(max, root - delta, Ball(0)), trace.sqrt() + delta
        return a * a, b * b

    def bracket(self, W: Matrix, count: int = 0) -> tuple[list[Ball], Ball, Ball, list[Ball]]:
        """g, tr Z, ε and y for the operators Fⱼ = Σ Wⱼᵢσᵢ. The last `count` have multipliers."""
        fields(self.node, "Z M outcomes", "ranks terms vectors multipliers")
        given = table([self.node["multipliers"]])[0] if "multipliers" in self.node else []
        fit(len(given) == count and all(x.real().re >= 0 for x in given), "the multipliers fit")
        y = [ball(1)] * (len(W) - count) + [x.ball() for x in given]
        [Z], trace = self.blocks(1)
        afford(len(W) * (SLOW + len(Z) ** 2) * (self.n + len(Z) // 3))
        d, M, first = len(Z), self.rows(len(W), len(Z)), indices(self.node["outcomes"])[0]
        self.ranks("ranks")
        N, (sigma, eps) = remainder(identity(d), chain(*M)), self.problem.placed(self.node)
        entries, g = [columns(list(rows)) for rows in zip(*sigma, strict=True)], []
        for j, weights in enumerate(W):
            F = [[dot(weights, entry) for entry in row] for row in entries]
            prove_positive(minus(Z, [[y[j] * x for x in row] for row in F]), f"Z − yF[{j + 1}]")
            g.append(total([*map(dot, F, outer(M[j], d)), *map(dot, F, N if j == first else [])]))
        return g, trace, eps, y

    def value(self) -> Bounds:
        match self.task:
            case {"name": "bayes", "costs": costs, **more} if not more:
                return self.bayes(table(costs, lambda x: number(x).real(), 25))
            case {"name": "inconclusive", "rate": rate, **more} if not more:
                a, b = self.inconclusive(number(rate).real(ZERO))
            case {"name": "exclusion", **more} if not more:  # the costs are I
                a, b = self.bayes(select(lambda i, j: rational(i == j), range(self.n)))
            case {"name": "minimax" | "unambiguous" as name, **more} if not more:
                a, b = self.minimax() if name == "minimax" else self.unambiguous()
            case _:
                raise CheckError("the task or its parameter is unknown", BAD_INPUT, False)
        return extreme(max, a, Ball(0)), b

    def bayes(self, costs: Formulas) -> Bounds:
        require(len(costs) == self.n, "the costs need a row for each state")
        if "Z" not in self.node:
            (vectors, x), d = self.vectors(), self.problem.step
            bars = [[v for v in vectors if K[v // d] is not ZERO] for K in zip(*costs, strict=True)]
            for cost in {x for v in vectors for x in costs[v // d]} - {ZERO}:
                cost.ball().prove_above(Ball(0), "no cost is negative")
            (self.shares if "shares" in self.node else self.interior)(bars, vectors, x)
            return Ball(0), Ball(0)
        k = [extreme(max, *row) for row in balls(costs)]
        gains = [list(map(sub, k, column)) for column in columns(balls(costs))]
        g, trace, eps, _ = self.bracket(gains)
        worst, eta = dot(balls([self.problem.priors])[0], k), eps * extreme(max, *chain(*gains))
        return worst - trace - eta, worst - total(g) + eta

    def inconclusive(self, Q: Formula) -> Bounds:
        n, one, answered = self.n, ball(1), (ONE - Q).real(ZERO)
        g, trace, eps, y = self.bracket([*identity(n), [one] * n], 1)
        if answered is ZERO:
            return Ball(0), Ball(0)
        share = answered.ball() / extreme(max, answered.ball(), one - g[n] + eps)
        return (total(g[:n]) - eps) * share, trace - y[n] * Q.ball() + eps * extreme(max, *y)

    def minimax(self) -> Bounds:
        require(ZERO not in self.problem.priors, "minimax needs positive priors")
        n, one, inverses = self.n, ball(1), [(ONE / p).ball() for p in self.problem.priors]
        g, trace, eps, y = self.bracket([list(map(mul, inverses, e)) for e in identity(n)], n)
        total(y).prove_above(Ball(0), "Σy > 0")
        eta, upper = eps * extreme(max, *inverses), one - extreme(min, *g)
        return one - trace / total(y) - eta, Ball(0) if self.problem.orthogonal else upper + eta

    def vectors(self) -> tuple[list[int], Matrix]:
        """For exact kernels: the numbers of the vectors that count, and all the coordinates."""
        problem, d = self.problem, self.problem.step
        fit(problem.noise is ZERO, "the states have kernels")
        bases = self.ranks("ranks", "ranks" in self.node or "shares" not in self.node)
        vectors = [i * d + k for i in problem.sent for k in (bases[i] if problem.parts else [0])]
        return vectors, problem.solve(bases[0]) if bases and not problem.parts else problem.states

    def unambiguous(self) -> Bounds:
        problem, one, U = self.problem, ball(1), {}
        if problem.noise is not ZERO and not self.node:  # thermal states have full rank
            return ball(problem.orthogonal), ball(problem.orthogonal)
        (vectors, x), spans = self.vectors(), fields(self.node, "ranks spans", "Z M outcomes")[1]
        fit(len(items(spans)) == len(problem.sent), "each state that is sent has a span")
        afford(3 * self.n * len(vectors) ** 2 * (len(vectors) + (d := len(x[0]))))
        for j, basis in zip(problem.sent, map(indices, spans), strict=True):
            problem.prove_span(vectors, basis)
            if len(others := [v for v in basis if v // problem.step != j]) < len(basis):
                problem.prove_span([v for v in vectors if v // problem.step != j], others)
                U[j] = orthonormal(x, others + [v for v in basis if v not in others])[len(others) :]
        fields(self.node, "ranks spans" + " Z M outcomes" * bool(U))
        if not U:
            return Ball(0), Ball(0)
        ([Z], trace), sigma, M = self.blocks(1), problem.operators(x), self.rows(self.n, d)
        M = [times(columns(outer(U.get(j, []), d)), rows) for j, rows in enumerate(M)]
        remainder(identity(d), chain(*M))
        prove_positive(Z, "Z")
        for j, u in U.items():
            prove_positive(times(u, times(columns(minus(Z, sigma[j])), u)), "U†(Z − pρ)U")
        lower = total(term for j in U for term in map(dot, sigma[j], outer(M[j], d)))
        return (one, one) if problem.orthogonal else (lower, trace)

    def shares(self, bars: list[list[int]], vectors: list[int], x: Matrix) -> None:
        support, shares, _ = fields(self.node, "support shares", "ranks")
        support, places = indices(support), range(len(support))
        fit(len(set(support) & set(vectors)) == len(support), "the support has different vectors")
        afford(len(items(shares)) * len(support) ** 2 * (SLOW + len(support)))
        A, Cs = select(self.problem.A, support), []
        for outcome, C, rank in (fields(share, "outcome C rank") for share in shares):
            Cs.append(C := table(C))
            fit((j := whole(outcome, 1) - 1) < len(bars), "each share has an outcome")
            fit(len(C) == len(A) and hermitian(C), "C is Hermitian, with the size of the support")
            fit(set(bars[j]) <= {support[a] for a in places if C[a][a] is ZERO}, "C bars vectors")
            prove_semidefinite(lambda a, b: Cs[-1][a][b] * A[a][b], places, ranked(rank))
        for a, b in product(places, repeat=2):
            fit(apply("+", *(C[a][b] for C in Cs)) is ONE or A[a][b].vanishes(), "shares sum to 1")

    def interior(self, bars: list[list[int]], vectors: list[int], x: Matrix) -> None:
        problem, typed, d = self.problem, table(fields(self.node, "ranks M outcomes")[1]), len(x[0])
        afford(d**6 // 3 + len(typed) * (d**4 + len(bars) + len(vectors) ** 2 * d))
        typed += problem.rows if problem.parts else select(problem.A, vectors)
        real = all(z.is_real or (z - z.conj()).vanishes() for z in chain(*typed))
        used = [(M, orthonormal(x, bars[j])) for j, M in enumerate(self.rows(len(bars), d)) if M]
        E = [outer(minus(M, times(columns(outer(Q, d)), M)), d) for M, Q in used]
        R, pairs = reduce(minus, E, identity(d)), list(product(range(d), repeat=2))

        def entry(a: int, b: int, c: int, e: int) -> Ball:
            z = dot((X[c][a] for X in E), (X[e][b] for X in E)) - R[a][b] * R[e][c]
            return z + ball(real * (((a, b) == (c, e)) - ((a, b) == (e, c))))

        prove_positive([[entry(*p, *q) for q in pairs] for p in pairs], "Γ − RR†")


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key is repeated")
    return dict(pairs)


def check(data: bytes) -> str:
    """Prove the claims and list them, or raise CheckError."""
    global BITS, SPENT
    require(len(data) <= MAX_BYTES, "the file is too large")
    numeral = type("Numeral", (str,), {})  # keeps a JSON number as it was typed
    node = json.loads(data, parse_int=numeral, parse_float=numeral, object_pairs_hook=unique)
    bare = json.loads(json.dumps(node), object_hook=lambda x: [x[k] for k in x.keys() - CAPTIONS])
    lengths = [len(a) + abs(int(b or 0)) for a, b in re.findall(DECIMAL, str(bare))]
    BITS, SPENT = 4 * max(lengths, default=0) + 256, 0  # enough bits for every decimal
    require(BITS <= MAX_BITS, "a number is too long, too large or too small")
    limit = min(max(8 * BITS, 2**15), MAX_BITS)
    while True:
        try:
            return Certificate(node).prove()
        except CheckError as error:
            if not error.args[2] or limit < 2 * BITS:
                raise
            BITS, SPENT = 2 * BITS, 0


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "usage: python check.py CERTIFICATE")
        with Path(arguments[0]).open("rb") as file:
            print(check(file.read(MAX_BYTES + 1)))
        return 0
    except (CheckError, OSError, ValueError, RecursionError, MemoryError) as error:
        message, status, *_ = error.args if isinstance(error, CheckError) else (error, BAD_INPUT)
        print(f"Not verified: {message}.", file=sys.stderr)
        return int(status)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
