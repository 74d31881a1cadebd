"""Assertions about enclosures. They need the `precise` fixture."""

import mpmath


def assert_encloses(enclosure, truth, digits):
    """The truth lies inside, and the relative width is below 10^-digits."""
    assert enclosure.lower <= truth <= enclosure.upper
    assert enclosure.lower <= enclosure.value <= enclosure.upper
    assert enclosure.upper - enclosure.lower < abs(truth) * mpmath.mpf(10) ** -digits


def assert_encloses_matrix(array, truth, digits):
    assert array.shape == (truth.rows, truth.cols)
    for i, row in enumerate(array):
        for j, entry in enumerate(row):
            for part, exact in ((entry.real, truth[i, j].real), (entry.imag, truth[i, j].imag)):
                assert part.lower <= exact <= part.upper
                assert part.upper - part.lower < mpmath.mpf(10) ** -digits
