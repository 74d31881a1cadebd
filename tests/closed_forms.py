"""Success probabilities that are known in closed form, in mpmath at its working precision."""

import mpmath
from mpmath import mpf, sqrt


def helstrom(p, q, overlap_squared):
    """The joint probability of a right guess, for two states whose priors need not sum to one."""
    p, q = mpf(p), mpf(q)
    return (p + q + sqrt((p + q) ** 2 - 4 * p * q * mpf(overlap_squared))) / 2


def equal_overlaps(n, c):
    return (sqrt(1 + (n - 1) * c) + (n - 1) * sqrt(1 - c)) ** 2 / n**2


def psk_success(n, photons):
    """G is circulant, so its eigenvalues are the Fourier transform of a row."""
    row = [mpmath.exp(photons * (mpmath.expjpi(mpf(2 * k) / n) - 1)) for k in range(n)]
    eigenvalues = [
        sum(row[k] * mpmath.expjpi(mpf(-2 * j * k) / n) for k in range(n)).real for j in range(n)
    ]
    return sum(map(sqrt, eigenvalues)) ** 2 / n**2
