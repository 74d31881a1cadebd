"""A second proof, by Krawczyk's test on the generated f_ij. It shares no bound with the first."""

from flint import acb_mat, arb, arb_mat, ctx

from medsym.arithmetic.balls import largest, plus_minus
from medsym.paper.equations.codegen import load_generated
from medsym.proof.positivity import NotProvedError

Box = list[list[arb]]


def enclose_root(G: acb_mat, center: Box) -> tuple[acb_mat, list[arb]]:
    """X and d over a box near `center` that holds exactly one root of f, and has X, d > 0."""
    return require_positive(enclose_any_root(G, center))


def enclose_any_root(G: acb_mat, center: Box) -> Box:
    """A box near `center` that holds exactly one root of f."""
    code, gram = load_generated("flint"), G.tolist()
    unknowns = len(center) ** 2
    center = [[entry.mid() for entry in row] for row in center]
    one = arb_mat(unknowns, unknowns, 1)
    try:
        Y = arb_mat(code.jacobian(gram, center)).mid().solve(one, algorithm="approx").mid()
    except ZeroDivisionError:
        raise NotProvedError("the Jacobian is singular") from None
    step = Y * arb_mat(unknowns, 1, code.f(gram, center))
    radius = (4 * largest([s.abs_upper() for s in step.entries()]) + arb((1, -ctx.prec))).upper()
    offset = plus_minus(radius)
    box = [[entry + offset for entry in row] for row in center]
    contraction = one - Y * arb_mat(code.jacobian(gram, box))
    image = contraction * arb_mat(unknowns, 1, [offset] * unknowns) - step
    if not all(abs(entry) < radius for entry in image.entries()):
        raise NotProvedError("Krawczyk's operator does not map the box into its interior")
    return box


def require_positive(box: Box) -> tuple[acb_mat, list[arb]]:
    """X and d over a box, on all of which they are proved positive."""
    X, d = load_generated("flint").unpack(box)
    if not (all(root > 0 for root in d) and _has_positive_pivots(acb_mat(X), len(box))):
        raise NotProvedError("X and d are not proved positive on the whole box")
    return acb_mat(X), [root.real for root in d]


def _has_positive_pivots(A: acb_mat, size: int) -> bool:
    """Gaussian elimination in balls. True proves every Hermitian matrix in A positive definite."""
    rows = A.tolist()
    for k in range(size):
        pivot = rows[k][k].real
        if not pivot > 0:
            return False
        for i in range(k + 1, size):
            ratio = rows[i][k] / pivot
            rows[i] = [a - ratio * b for a, b in zip(rows[i], rows[k], strict=True)]
    return True
