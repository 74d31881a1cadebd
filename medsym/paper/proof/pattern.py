"""Which entries of Y a symmetry keeps equal. docs/radius-proof.md, §1.

Among the matrices of one pattern, a singularity that a symmetry repeats is often simple.
"""

from collections.abc import Hashable, Sequence
from itertools import product

from flint import acb, acb_mat

from medsym.arithmetic import exact
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.problem import Problem


class Pattern:
    """A partition of the entries, such that CWC is constant on each class if Y is.

    It refines `colours`, which has one for each entry. Without them, each entry is a class.
    """

    def __init__(self, size: int, colours: Sequence[Hashable] | None = None) -> None:
        self.size, self.labels = size, list(range(size**2))
        if colours is not None:
            self.labels = _numbered([(c, k % (size + 1) == 0) for k, c in enumerate(colours)])
            while (finer := self._refined()) != self.labels:
                self.labels = finer
        self.leaders = [self.labels.index(label) for label in range(max(self.labels) + 1)]
        self.widest = max(map(self.labels.count, range(len(self.leaders))))

    def _refined(self) -> list[int]:
        """Two entries stay together if Σ CᵢₖwₖCₖⱼ has the same terms for both."""
        span = range(self.size)
        Y = [self.labels[i * self.size : (i + 1) * self.size] for i in span]
        C = [[-1 if i == j else Y[i][j] for j in span] for i in span]
        return _numbered(
            [
                (Y[i][j], *sorted((Y[k][k], *sorted((C[i][k], C[k][j]))) for k in span))
                for i, j in product(span, span)
            ]
        )

    def picked(self, A: acb_mat) -> list[acb]:
        """One entry of each class."""
        entries = A.entries()
        return [entries[k] for k in self.leaders]

    def filled(self, values: Sequence[acb]) -> acb_mat:
        return acb_mat(self.size, self.size, [values[label] for label in self.labels])

    def imposed(self, A: acb_mat) -> acb_mat:
        """An exact matrix of this pattern. It is near A if A nearly has the pattern."""
        return self.filled(self.picked(A.mid()))


def pattern_of(ends: Sequence[Problem]) -> Pattern:
    """A pattern that the Gram matrix of each of these problems is proved to have."""
    size, grams = ends[0].size, [end.gram() for end in ends]
    places = list(product(range(size), range(size)))

    def are_equal(p: tuple[int, int], q: tuple[int, int]) -> bool:
        return all(G[p].overlaps(G[q]) for G in grams) and all(
            is_zero(exact.subtract(end.entry(*p), end.entry(*q))) for end in ends
        )

    first = {p: next(q for q in places if q == p or are_equal(p, q)) for p in places}
    # With the mirrored entry's colour, the pattern is closed under transposition.
    return Pattern(size, [(first[i, j], first[j, i]) for i, j in places])


def _numbered(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]
