"""The quick ways to multiply, against exact integers."""

import random

import numpy as np
import pytest
from flint import acb, acb_mat, arb, fmpq, fmpz

from medsym.arithmetic import limbs
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_distance,
    hermitian_product,
    is_real,
    norm_bound,
    scale_columns,
    scale_rows,
    working_precision,
)


def dyadic(rng, rows, columns, real):
    def part():
        return arb((rng.randint(-(2**300), 2**300), -300))

    return acb_mat(
        [[acb(part(), 0 if real else part()) for _ in range(columns)] for _ in range(rows)]
    )


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("bits", [20, 64, 200])
def test_a_hermitian_product_contains_the_exact_one(real, bits):
    rng = random.Random(bits)
    with working_precision(2000):
        B = dyadic(rng, 5, 7, real)
        A = scale_columns(B, [arb(k) for k in range(-3, 4)])
        exact = A * adjoint(B)
    with working_precision(bits):
        product = hermitian_product(A, B)
    assert product.contains(exact)
    assert norm_bound(product - product.mid()) < arb((1, 12 - bits))
    assert is_real(product) == real


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("bits", [20, 200])
@pytest.mark.parametrize(
    "gap", [[[3, 0], [0, -4]], [[0, 3 + 4j], [3 - 4j, 0]], [[0, 1j], [-1j, 0]]]
)
def test_a_hermitian_distance_is_bounded_closely_from_above(real, bits, gap):
    with working_precision(2000):
        B = dyadic(random.Random(bits), 2, 7, real)
        A = scale_columns(B, [arb(k) for k in range(-3, 4)])
        H = A * adjoint(B) + acb_mat(gap) * arb((1, 20 - bits))
        exact = arb(sum(abs(z) ** 2 for row in gap for z in row)).sqrt() * arb((1, 20 - bits))
    with working_precision(bits):
        bound = hermitian_distance(H, A, B)
    assert exact <= bound < exact * 1.001


def test_a_norm_bound_covers_the_corners_of_every_ball():
    A = acb_mat([[acb(arb(-1, 2), arb(0, 4)), acb(0, arb(11, 1))]])
    assert 13 <= norm_bound(A) < 13.001
    assert not norm_bound(acb_mat([[arb("nan"), 1]])) < arb("inf")
    assert not norm_bound(acb_mat([[arb(0, "inf"), 0]])) < arb("inf")


def test_a_ball_around_the_real_axis_is_not_proved_real():
    assert not is_real(acb_mat([[acb(1, arb(0, fmpq(1, 10**99)))]]))


@pytest.mark.parametrize("count", [3, 4, 11, 18])
def test_limbs_lose_only_their_last_bits(count):
    rng, bits = random.Random(count), limbs.BITS * count
    with working_precision(2000):
        A, B, w = (dyadic(rng, 9, columns, True).real for columns in (4, 7, 1))
        exact = A.transpose() * scale_rows(acb_mat(B), w.entries()).real
        a, b, weights = (limbs.from_balls(M, count) for M in (A, B, w))
        factor = fmpz(7) ** (5 * count)
        assert max(map(abs, (limbs.rounded_multiple(a, factor) - A * factor).entries())) < 0.51
        product = limbs.product(a, limbs.scaled_rows(b, weights[:, :, 0]))
        assert np.array_equal(
            product[2:], limbs.product(a, limbs.scaled_rows(b, weights[..., 0]), 2)
        )
        found = limbs.rounded_multiple(limbs.carried(product), fmpz(2) ** bits)
        assert norm_bound(found - exact * 2**bits) < 2**28


def test_the_longest_sum_of_the_largest_limbs_is_exact():
    largest = np.full((2, 2**14, 1), 2.0**19 - 1)
    sums = limbs.product(largest, np.concatenate([largest, largest[:1]])).ravel()
    assert list(map(int, sums)) == [k * 2**14 * (2**19 - 1) ** 2 for k in range(3)]


@pytest.mark.parametrize("x", [1.4, -1, 2.0**-20, -(2.0**-41), 1e-70, 0])
def test_floats_are_added_with_all_their_bits(x):
    stack = np.zeros((20, 2))
    filled = limbs.add(stack, np.array([x, x / 3]))
    assert not stack[filled:].any()
    assert limbs.joined(limbs.carried(stack)).tolist() == [x, x / 3]
