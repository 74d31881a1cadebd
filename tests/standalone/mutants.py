"""Seeded changes to a certificate, and the weakest claims that are false of it."""

import copy
from fractions import Fraction

import medsym
from tests.standalone.verdicts import both

TASKS = ("unambiguous", "inconclusive", "exclusion", "bayes", "minimax")
HUGE = "1e9"


def places(node):
    """Every container with one of its keys, at any depth."""
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def numbers(node):
    return [
        (parent, key)
        for parent, key in places(node)
        if isinstance(parent[key], str)
        and key not in ("name", "description", "family", "order", "size", "length")
        and parent is not node.get("labels")
    ]


def headline(certificate):
    return "value" if "task" in certificate else "success_probability"


def claiming(certificate, lower, upper):
    return certificate | {"claims": {headline(certificate): {"lower": lower, "upper": upper}}}


def solved(problem, task=None, digits=10):
    """The certificate that medsym writes."""
    ensemble = medsym.Ensemble(problem) if isinstance(problem, dict) else problem
    parameters = {key: value for key, value in (task or {}).items() if key != "name"}
    solve = getattr(medsym, task["name"]) if task else medsym.solve
    return solve(ensemble, **parameters, digits=digits).certificate()


def assert_proves_nothing_false(mutant, truth=None):
    """A checker whose bounds miss the truth accepts one of the two claims that just miss it."""
    first, second = both(claiming(mutant, f"-{HUGE}", HUGE))
    assert (first == 0) == (second == 0), mutant
    if first == 0:
        truth = truth or solved(mutant["problem"], mutant.get("task"), digits=8)
        bounds = truth["claims"][headline(truth)]
        lower, upper = Fraction(bounds["lower"]), Fraction(bounds["upper"])
        step = (upper - lower) / 8 or Fraction(1, 10**60)
        assert both(claiming(mutant, str(upper + step), HUGE)) == (1, 1), mutant
        assert both(claiming(mutant, f"-{HUGE}", str(lower - step))) == (1, 1), mutant


def nudge(node, rng):
    for parent, key in rng.sample(numbers(node), min(1, len(numbers(node)))):
        parent[key] = f"{parent[key]}{rng.choice('+-')}{rng.choice(['1e-40', '1e-6', '0.1'])}"


def scale(witness, rng):
    """What a checker would accept if it left out one inequality, or the allowance."""
    factor = rng.choice(["1.000001", "0.999999", "1.1", "0.5", "0", "-1"])
    present = [key for key in ("Z", "M", "vectors", "multipliers", "shares") if key in witness]
    chosen = {key: witness[key] for key in present if rng.random() < 0.5}
    for parent, key in numbers(chosen):
        parent[key] = f"({parent[key]})*{factor}"


def recount(witness, rng):
    """Change an outcome, the terms, or an entry of a basis, a span or a support."""
    counts = [(x, key) for x, key in places(witness) if type(x[key]) is int and key != "digits"]
    for parent, key in rng.sample(counts, min(1, len(counts))):
        parent[key] += rng.choice([-1, 1])


def reshape(witness, rng):
    """Drop a key, or drop, repeat or move an entry of a list that is no row of numbers."""
    spots = [(x, key) for x, key in places(witness) if not isinstance(x[key], str)]
    for parent, key in rng.sample(spots, min(1, len(spots))):
        entry = parent.pop(key)
        if isinstance(parent, list):
            parent.extend([entry] * rng.randrange(3))


def witness_mutants(certificate, rng):
    for change in (nudge, scale, scale, recount, reshape):
        mutant = copy.deepcopy(certificate)
        change(mutant["witness"], rng)
        yield mutant


def other_task(certificate, rng):
    """The same witness for another task, rate or costs."""
    mutant, n = copy.deepcopy(certificate), len(medsym.Ensemble(certificate["problem"]))
    name = rng.choice([*TASKS, mutant.get("task", {}).get("name"), None])
    mutant["task"] = {"name": name}
    if name == "inconclusive":
        mutant["task"]["rate"] = rng.choice(["0", "0.01", "1/2", "1"])
    elif name == "bayes":
        entries = rng.choice([["0", "1"], ["0", "0", "1"], ["0", "1", "-1"]])
        mutant["task"]["costs"] = [rng.choices(entries, k=n) for _ in range(n)]
    elif name is None:
        del mutant["task"]
    return mutant


def question_mutants(certificate, rng):
    yield other_task(certificate, rng)
    if certificate["problem"].get("family") in ("psk", "qam", "coherent"):
        yield certificate | {"problem": certificate["problem"] | {"noise": rng.choice([0, "1e-5"])}}
    for key in sorted({"problem", "task"} & set(certificate)):
        mutant = copy.deepcopy(certificate)
        nudge(mutant[key], rng)
        yield mutant
