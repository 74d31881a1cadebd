"""The best proof so far, and what is derived from it or, if need be, from a better one."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from flint import ctx

from medsym.arithmetic.balls import working_precision
from medsym.ensembles.problem import Problem
from medsym.proof.operators import Operators
from medsym.proof.positivity import NotProvedError
from medsym.proof.span_operators import SpanOperators
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove
from medsym.search.routes import Route

Result = TypeVar("Result")


def operators_of(problem: Problem, witness: Witness) -> Operators | SpanOperators:
    return (Operators if witness.basis is None else SpanOperators)(problem, witness)


@dataclass(frozen=True)
class Sharpest:
    problem: Problem
    witness: Witness
    bits: int
    proof: Operators | SpanOperators | None

    def __getstate__(self) -> dict[str, object]:
        # Balls don't pickle. They are proved again from the witness when next needed.
        return vars(replace(self, proof=None))


def derived(
    known: Sharpest | None,
    problem: Problem,
    routes: Sequence[Route[Witness]],
    goal: Goal,
    derive: Callable[[Any, Witness], Result],
    error_bits: int = 0,
) -> tuple[Result, Sharpest]:
    """`derive` takes a proof with its witness, and raises NotProvedError if it needs a better."""

    def attempt(witness: Witness, proof: Any = None) -> tuple[Result, Sharpest]:
        proof = proof or operators_of(problem, witness)
        return derive(proof, witness), Sharpest(problem, witness, ctx.prec, proof)

    if known is not None:
        with suppress(NotProvedError), working_precision(known.bits):
            return attempt(known.witness, known.proof)
    return prove(routes, goal, attempt, known.bits if known else 0, error_bits)
