"""Read the paper's real variables off X and d. Generated code goes the other way."""

from flint import acb_mat, arb

from medsym.arithmetic.balls import scale_both_sides


def variables_of(X: acb_mat, d: list[arb]) -> list[list[arb]]:
    """dᵢ, with Re Xᵢⱼ above the diagonal and Im Xᵢⱼ below it."""
    span = range(len(d))
    return [
        [d[i] if i == j else X[i, j].real if i < j else X[j, i].imag for j in span] for i in span
    ]


def variables_of_pair(C: acb_mat, w: list[arb]) -> list[list[arb]]:
    """The same for d = √w and X = DCD."""
    d = [weight.sqrt() for weight in w]
    return variables_of(scale_both_sides(C, d), d)
