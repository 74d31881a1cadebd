"""Complete a Hermitian matrix of which one triangle is given."""

from medsym.arithmetic import exact
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import parse_number
from medsym.arithmetic.tokens import is_decimal, tokenise
from medsym.ensembles.entries import Rows


def completed(rows: Rows) -> tuple[Rows, list[str]]:
    """The whole matrix and a note, if it is zero on one side of its diagonal and only there."""
    size = len(rows)
    if size != len(rows[0]):
        return rows, []
    has_upper = any(z != exact.ZERO for i, row in enumerate(rows) for z in row[i + 1 :])
    has_lower = any(z != exact.ZERO for i, row in enumerate(rows) for z in row[:i])
    if has_upper == has_lower:
        return rows, []
    whole = tuple(
        tuple(
            z if i == j or (i < j) == has_upper else _conjugate(rows[j][i])
            for j, z in enumerate(row)
        )
        for i, row in enumerate(rows)
    )
    given, other = ("upper", "lower") if has_upper else ("lower", "upper")
    return whole, [f"The {other} triangle was filled in with the conjugates of the {given} one."]


def _conjugate(number: Exact) -> Exact:
    """A formula is stored as text, so i is negated in that. Validation checks the result."""
    if isinstance(number, Rational):
        return exact.conjugate(number)
    tokens = tokenise(str(number))
    negated = [
        f"(-{token})" if token == "i" or (is_decimal(token) and token.endswith("i")) else token
        for token in tokens
    ]
    return number if negated == tokens else parse_number("".join(negated))
