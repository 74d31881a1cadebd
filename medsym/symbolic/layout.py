"""Read the paper's real variables off X and d. Generated code goes the other way."""

from flint import acb_mat, arb


def variables_of(X: acb_mat, d: list[arb]) -> list[list[arb]]:
    """dᵢ, with Re Xᵢⱼ above the diagonal and Im Xᵢⱼ below it."""
    span = range(len(d))
    return [
        [d[i] if i == j else X[i, j].real if i < j else X[j, i].imag for j in span] for i in span
    ]
