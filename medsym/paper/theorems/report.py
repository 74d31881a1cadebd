"""medsym.theorems: check every statement on the optimum, and report the verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from textwrap import fill
from typing import Any

from flint import acb_mat, arb

from medsym import limits
from medsym.arguments import within_reach
from medsym.arithmetic.balls import exact_bounds
from medsym.arithmetic.decimals import power_of_ten, upper_bound_text
from medsym.errors import UndecidedError
from medsym.inputs.ensemble import problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.paper.theorems.candidate import Candidate
from medsym.paper.theorems.statements import STATEMENTS
from medsym.paper.theorems.verdicts import Status, Verdict, worst
from medsym.proof.optimum import Optimum
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove
from medsym.results.report import aligned, html_table
from medsym.search import plan
from medsym.search.conditioning import Survey


@dataclass(frozen=True)
class Check:
    """One statement's verdict. The bounds are decimal text, rounded the safe way.

    `detail` says what was computed, and `lemma` what rests on a lemma instead.

    For an identity, "proved" means that the Frobenius norm of its residual is at most
    `residual_bound`, and below 10^−digits. It is never reported as exact. "false" means that the
    residual is proved to be above that. An inequality is "proved" if it holds with `margin` to
    spare, and "false" if it is proved to be violated. Otherwise the `status` is "undecided".
    """

    name: str
    status: Status
    residual_bound: str | None
    margin: str | None
    detail: str | None = None
    lemma: str | None = None

    @property
    def statement(self) -> str:
        return STATEMENTS[self.name].__doc__ or self.name


@dataclass(frozen=True, repr=False)
class TheoremReport:
    """What `theorems` found: one Check for each statement, to `digits`."""

    checks: tuple[Check, ...]
    digits: int

    @property
    def status(self) -> Status:
        """The worst status of any check."""
        return worst(check.status for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        """What `medsym theorems --json` prints: `status`, `digits` and `checks`.

        For a file the command adds `notes`. With `--random` it adds `ensembles`, the `seed` and
        `status` of each `Ensemble.random(size, seed)`. Its bounds then hold for all of them, and it
        keeps a `detail` only if that is the same for all.
        """
        checks = [
            {key: value for key, value in vars(check).items() if value is not None}
            | {"statement": check.statement}
            for check in self.checks
        ]
        return {"status": self.status, "digits": self.digits, "checks": checks}

    def _headline(self) -> str:
        proved = sum(check.status == "proved" for check in self.checks)
        return (
            f"{proved} of {len(self.checks)} checks are proved. An identity counts as proved when "
            f"its residual is below 1e-{self.digits}."
        )

    def _rows(self) -> list[list[str]]:
        rows = []
        for check in self.checks:
            bounds = [("residual <=", check.residual_bound), ("margin >=", check.margin)]
            shown = ", ".join(f"{label} {text}" for label, text in bounds if text is not None)
            shown += " (rests on a lemma)" * (check.lemma is not None)
            rows.append([check.status, check.name, shown, check.statement])
        return rows

    def _remarks(self) -> list[str]:
        return [
            " ".join(filter(None, [f"{check.name}:", check.detail, check.lemma]))
            for check in self.checks
            if check.detail or check.lemma
        ]

    def __repr__(self) -> str:
        table = aligned([row[:3] for row in self._rows()])
        remarks = (fill(remark, 96, subsequent_indent="  ") for remark in self._remarks())
        return "\n\n".join([self._headline(), table, *remarks])

    def _repr_html_(self) -> str:
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in self._remarks())
        return f"<div><p>{self._headline()}</p>{html_table(self._rows())}{remarks}</div>"


def theorems(
    ensemble: Source, digits: int = 30, *, max_working_digits: int | None = None
) -> TheoremReport:
    """Check the paper's theorems and the conditions for optimality on one ensemble, in balls.

    The precision rises until no check is undecided, or up to `max_working_digits`.
    """
    ensemble = as_ensemble(ensemble)
    problem, goal = problem_of(ensemble), Goal.of(digits, max_working_digits)
    within_reach("checking the theorems", problem.size, limits.MAX_NEWTON_STATES)
    latest = TheoremReport(
        tuple(_check(name, Verdict("undecided")) for name in STATEMENTS), goal.digits
    )

    def attempt(witness: Witness) -> TheoremReport:
        nonlocal latest
        optimum = Optimum(problem, witness)
        latest = check_candidate(optimum, optimum.X, optimum.d, goal.digits)
        if latest.status == "undecided":
            raise NotProvedError("a check is undecided")
        return latest

    survey = Survey(problem, goal.max_bits).independent()
    try:
        # The measurement's inverses lose more than the certificate does.
        bits = goal.bits + 4 * survey.basis.conditioning.bits
        return prove(plan.to_optimum(survey, []), goal, attempt, bits)
    except UndecidedError:
        return latest


def check_candidate(optimum: Optimum, X: acb_mat, d: list[arb], digits: int) -> TheoremReport:
    candidate = Candidate(optimum, X, d, arb(power_of_ten(-digits)))
    checks = []
    for name, statement in STATEMENTS.items():
        try:
            checks.append(_check(name, statement(candidate)))
        except NotProvedError:
            checks.append(_check(name, Verdict("undecided")))
    return TheoremReport(tuple(checks), digits)


def _check(name: str, verdict: Verdict) -> Check:
    residual, margin = verdict.residual, verdict.margin
    return Check(
        name,
        verdict.status,
        None if residual is None else upper_bound_text(exact_bounds(residual)[1]),
        None if margin is None else upper_bound_text(-exact_bounds(margin)[0]).removeprefix("-"),
        verdict.detail,
        verdict.lemma,
    )


def worst_of(reports: Sequence[TheoremReport]) -> TheoremReport:
    """For each check the worst status, and bounds that hold for every report."""
    checks = []
    for same in zip(*(report.checks for report in reports), strict=True):
        residuals = [check.residual_bound for check in same if check.residual_bound]
        margins = [check.margin for check in same if check.margin]
        checks.append(
            Check(
                same[0].name,
                worst(check.status for check in same),
                max(residuals, key=Decimal) if len(residuals) == len(same) else None,
                min(margins, key=Decimal) if len(margins) == len(same) else None,
                same[0].detail if len({check.detail for check in same}) == 1 else None,
                next((check.lemma for check in same if check.lemma), None),
            )
        )
    return TheoremReport(tuple(checks), reports[0].digits)
