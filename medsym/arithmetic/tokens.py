"""Turn a number, as any usual program or paper spells it, into the tokens of the grammar."""

import re
from itertools import islice

from medsym import limits
from medsym.arithmetic.rationals import MANTISSA
from medsym.errors import InputError, quoted

FUNCTIONS = ("sqrt", "exp", "log", "cos", "sin")
MINUS_SIGNS = "−–‒‐‑﹣－"
EXAMPLES = 'Write numbers like 0.25, "1/3", "0.2-0.1i", "sqrt(3)/2" or "exp(2*pi*i/5)".'

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789+-")
_SYMBOLS = str.maketrans(
    dict.fromkeys(MINUS_SIGNS, "-")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("ⅈⅉ𝑖𝑗", "i")
    | dict.fromkeys("ℯⅇ𝑒", "e")
    | dict(zip("０１２３４５６７８９．", "0123456789.", strict=True))
    | {"⁄": "/", "∕": "/", "＋": "+"}
)
_TYPESETTING = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z])|\\[,;:! ]|[$~]"
    r"|\\[hv]?phantom\{[^{}]*+\}|\\(?:mathrm|mathit|text|textrm|num)\{([^{}]*+)\}"
    r"|\b(?:np|numpy|math|cmath|sympy|sp|mp|mpmath)\."
)
_FLATTENED_POWER = re.compile(rf"[0-9] ?[×·⋅] ?10[-+{MINUS_SIGNS}]?[0-9]")
_QUOTED_ARGUMENT = re.compile(r"(?<=[(, ])(?:real=|imag=)?'([^']*+)'(?=[,)])")
# Mathematica puts its precision mark between the mantissa and the exponent.
_TOKEN = re.compile(
    rf"({MANTISSA})(?:`{{1,2}}[0-9.]*+)?(?:(?:[eEdDf]|\*\^)([+-]?[0-9]++)|( ?%))?"
    r"((?:im|[ijIJ])(?![A-Za-z0-9]))?"
    rf"|(?:float|complex|int)[0-9]++|\\?[A-Za-z]++|[{_SUPERSCRIPTS}]++|\*\*|//|\S"
)
_SYNONYMS = {
    **dict.fromkeys(("j", "I", "J", "im", r"\imath", r"\jmath"), "i"),
    **dict.fromkeys(("Pi", "π", r"\pi"), "pi"),
    **dict.fromkeys(("ln", r"\ln"), "log"),
    **dict.fromkeys((r"\times", r"\cdot"), "*"),
    **dict.fromkeys((r"\dfrac", r"\tfrac"), r"\frac"),
    **{spelling: name for name in FUNCTIONS for spelling in (name.title(), "\\" + name)},
    "**": "^",
    "//": "/",
    "E": "e",
    r"\sqrt": r"\sqrt",
}
_CONSTRUCTOR = re.compile(r"[Cc]omplex[0-9]*|mp[cf]|float[0-9]*|int[0-9]+|Decimal|HFloat")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = ("+", "-", "*", "/", "^")


def tokenise(text: str) -> list[str]:
    r"""The same number in the grammar's own symbols, with every product written out.

    >>> "".join(tokenise(r"\frac{\sqrt3}{2} - i0.5")), "".join(tokenise("1.5`*^-3 E^(I Pi)"))
    ('((sqrt(3))/(2))-i*0.5', '1.5e-3*exp(1)^(i*pi)')
    """
    if _FLATTENED_POWER.search(text):
        raise InputError("its power of ten has lost its superscript. Write it like 1.2e-3.")
    plain = _TYPESETTING.sub(lambda match: f" {match[1] or ''} ", text.translate(_SYMBOLS))
    matches = _TOKEN.finditer(_QUOTED_ARGUMENT.sub(r"\1", plain))
    words = [
        word for match in islice(matches, limits.MAX_FORMULA_TOKENS + 1) for word in _words(match)
    ]
    return _short(_Translator(_short(words)).sequence(("",)))


def is_decimal(token: str) -> bool:
    return token.removeprefix(".")[:1] in tuple("0123456789")


def unexpected(token: str) -> InputError:
    if token.lower() in ("nan", "inf", "infinity", "∞", "oo", "zoo", "indeterminate"):
        return InputError("it is not a finite number. Replace it with the intended value.")
    found = f"unexpected {quoted(token)}" if token else "it ends too early"
    return InputError(f"{found}. {EXAMPLES}")


def ambiguous() -> InputError:
    return InputError("it is ambiguous. Use * and brackets, as in (1/2)*i or 1/(2*i).")


def too_deep() -> InputError:
    return InputError(f"a formula is limited to {limits.MAX_FORMULA_NESTING} levels. Simplify it.")


def _short(tokens: list[str]) -> list[str]:
    if len(tokens) > limits.MAX_FORMULA_TOKENS:
        raise InputError(
            f"a formula is limited to {limits.MAX_FORMULA_TOKENS} symbols. Simplify it."
        )
    return tokens


def _words(match: re.Match[str]) -> list[str]:
    mantissa, exponent, percent, unit = match.groups()
    if mantissa:
        exponent = "-2" if percent else exponent
        return [mantissa + (f"e{exponent}" if exponent else "") + ("i" if unit else "")]
    if match[0][0] in _SUPERSCRIPTS:
        return ["^", "(", *re.findall(r"[+-]|[0-9]+", match[0].translate(_LOWERED)), ")"]
    return [_SYNONYMS.get(match[0], match[0])]


class _Translator:
    """Rewrites one factor at a time. Whether the result is well formed is left to the grammar."""

    def __init__(self, words: list[str]) -> None:
        self.remaining = ["", *reversed(words)]
        self.depth = 0

    def sequence(self, ends: tuple[str, ...]) -> list[str]:
        tokens: list[str] = []
        last: list[str] = []  # the factor just before, if no operator has come since
        operators = ""  # those between the last sum or product and that factor
        while (word := self.remaining[-1]) not in ends:
            if word in _OPERATORS:
                if last:
                    operators = operators + word if word in "/^" else ""
                tokens.append(self.remaining.pop())
                last = []
                continue
            if last:
                self.check_product(last, starts_with_unit=tokens == ["i"])
                # Readers differ on whether 1/2 i is i/2 or 1/(2i), and likewise on e^2 i.
                if "/" in operators or (operators and last[0] != "("):
                    raise ambiguous()
                tokens.append("*")
                operators = ""
            last = self.factor()
            tokens += last
        return tokens

    def check_product(self, left: list[str], starts_with_unit: bool) -> None:
        """Refuse factors side by side that might be anything but a product."""
        word, after, third = [*self.remaining[:-4:-1], "", ""][:3]
        if is_decimal(word):
            # Papers write 0.1 + i0.2, but i2 alone is more likely a name.
            is_product = left == ["i"] and ("." in word or not starts_with_unit)
        elif word == "e":
            is_product = after == "^"  # else it is a broken exponent
        elif is_decimal(left[0]):
            # 1\frac12 may be a mixed number, and 0.12(3) states an uncertainty.
            is_product = word != r"\frac" and not (is_decimal(after) and third in (")", "}", "]"))
            is_product = is_product or word in ("√", r"\sqrt")
        else:
            is_product = True
        if not is_product or word in ("", "[", *_CLOSERS.values(), ","):
            raise unexpected(word)

    def factor(self) -> list[str]:
        word = self.remaining[-1]
        if word in ("(", "{"):
            return self.arguments(1)[0]
        if not word:
            raise unexpected(word)
        self.remaining.pop()
        if is_decimal(word) or word in ("i", "pi"):
            return [word]
        if word == "e":
            return ["exp", "(", "1", ")"]
        if word in FUNCTIONS:
            return [word, *self.arguments(1)[0]]
        if word == "√":
            return ["sqrt", *self.radicand()]
        if word == r"\sqrt":
            return ["sqrt", *self.tex_argument()]
        return self.constructed(word)

    def constructed(self, word: str) -> list[str]:
        if word == r"\frac":
            return ["(", *self.tex_argument(), "/", *self.tex_argument(), ")"]
        if word in ("Rational", "Fraction"):
            above, below = self.arguments(2)
            return ["(", *above, "/", *below, ")"]
        if not _CONSTRUCTOR.fullmatch(word):
            raise unexpected(word)
        if word.lower() in ("complex", "mpc"):
            real, imag = self.arguments(2)
            return ["(", *real, "+", "i", "*", *imag, ")"]
        return self.arguments(1)[0]

    def arguments(self, count: int) -> list[list[str]]:
        """What stands between a pair of brackets, with each argument in round ones."""
        if self.remaining[-1] not in _CLOSERS:
            raise unexpected(self.remaining[-1])
        self.depth += 1
        if self.depth > limits.MAX_FORMULA_NESTING:
            raise too_deep()
        arguments = []
        for end in [","] * (count - 1) + [_CLOSERS[self.remaining.pop()]]:
            arguments.append(["(", *self.sequence((end,)), ")"])
            self.remaining.pop()
        self.depth -= 1
        return arguments

    def tex_argument(self) -> list[str]:
        """A group in braces or, as TeX has it, one symbol."""
        word = self.remaining[-1]
        if word == "{":
            return self.arguments(1)[0]
        if word not in ("i", "pi") and not re.fullmatch("[0-9]+i?", word):
            raise unexpected(word)
        self.remaining.pop()
        if is_decimal(word) and word[1:]:
            self.remaining.append(word[1:])
            word = word[0]
        return ["(", word, ")"]

    def radicand(self) -> list[str]:
        word = self.remaining[-1]
        if not is_decimal(word) and word != "pi":
            return self.arguments(1)[0]
        self.remaining.pop()
        # Without its bar, a root does not show how far it reaches.
        if is_decimal(word) and (word.endswith("i") or self.remaining[-1] == "pi"):
            raise ambiguous()
        return ["(", word, ")"]
