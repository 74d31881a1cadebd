"""Read and prove the witnesses that rest on exact kernels: see docs/certificate.md."""

from collections.abc import Mapping

from flint import arb

from medsym.documents import read_object
from medsym.ensembles.entries import read_list
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import located
from medsym.proof.numbers import read_indices, read_matrix
from medsym.proof.parts import read_bracket, read_rank, read_ranks
from medsym.proof.tasks.task import Task
from medsym.proof.tasks.unambiguous import KernelWitness, Unambiguous, enclosed_value
from medsym.proof.tasks.zero import NearPovm, Share, Shares, proved_zero

ExactWitness = KernelWitness | Shares | NearPovm


def exact_value(task: Task, states: States, witness: ExactWitness) -> arb:
    if isinstance(witness, KernelWitness):
        return enclosed_value(states, witness)
    return proved_zero(task, states, witness)


def read_exact_witness(document: Mapping[str, object], states: States, task: Task) -> ExactWitness:
    if isinstance(task, Unambiguous):
        return _read_kernel_witness(document, states)
    return _read_shares(document) if "shares" in document else _read_near_povm(document)


def _read_kernel_witness(document: Mapping[str, object], states: States) -> KernelWitness:
    if isinstance(states, ThermalStates):
        read_object(document)
        return KernelWitness()
    has_bracket = "Z" in document
    parts = read_object(document, ["ranks", "spans", *["Z", "M", "outcomes"] * has_bracket])
    spans = read_list(parts["spans"], "spans")
    return KernelWitness(
        read_ranks(parts),
        tuple(read_indices(span, "spans", "a vector") for span in spans),
        read_bracket(parts, "an outcome") if has_bracket else None,
    )


def _read_shares(document: object) -> Shares:
    parts, shares = read_object(document, ["support", "shares"], ["ranks"]), []
    for k, item in enumerate(read_list(parts["shares"], "shares"), 1):
        with located(f"shares, entry {k}"):
            share = read_object(item, ["outcome", "C", "rank"])
            (outcome,) = read_indices([share["outcome"]], "outcome", "an outcome")
            shares.append(Share(outcome, read_matrix(share["C"], "C"), read_rank(share["rank"])))
    support = read_indices(parts["support"], "support", "a vector")
    return Shares(read_ranks(parts), support, tuple(shares))


def _read_near_povm(document: object) -> NearPovm:
    parts = read_object(document, ["ranks", "M", "outcomes"])
    outcomes = read_indices(parts["outcomes"], "outcomes", "an outcome")
    return NearPovm(read_ranks(parts), read_matrix(parts["M"], "M"), outcomes)
