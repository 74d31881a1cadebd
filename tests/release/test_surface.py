"""What was released stays. More may be added."""

import copy
import dataclasses
import functools
import json

import pytest

import medsym
from tests.release import surface
from tests.release.surface import losses, members, shape, signature, usage

RELEASED = json.loads(surface.SNAPSHOT.read_text("utf-8"))


@pytest.fixture(scope="module")
def today():
    return surface.collect()


@pytest.mark.parametrize("section", RELEASED)
def test_nothing_released_is_lost(today, section):
    lost = list(losses(RELEASED[section], today[section], (section,)))
    assert not lost, "\n".join(lost)


def test_the_snapshot_has_an_instance_of_every_class():
    classes = {
        name
        for name, entry in RELEASED["names"].items()
        if "is a" in entry and "Exception" not in entry["is a"]
    }
    assert classes
    assert classes <= {case.split()[0] for case in RELEASED["members"]}


@pytest.mark.parametrize(
    "path",
    [
        ("names", "solve"),
        ("names", "solve", "as_printed"),
        ("names", "InputError", "is a", 1),
        ("members", "Solution dependent", "never_guessed"),
        ("members", "Ensemble", "from_states", "probs"),
        ("library", "trine"),
        ("commands", "map"),
        ("commands", "solve", "--digits"),
        ("commands", "derive", "--backend", 0),
        ("json", "solve independent.json --digits 6", "$.success_probability.lower"),
        ("dictionaries", "to_dict() of Radius", "$.singularity.kind"),
        ("tables", "experiment", 0),
    ],
    ids=str,
)
def test_a_removal_is_noticed_and_an_addition_is_not(path):
    smaller = copy.deepcopy(RELEASED)
    parent = functools.reduce(lambda part, key: part[key], path[:-1], smaller)
    removed = parent.pop(path[-1])
    (line,) = losses(RELEASED, smaller)
    assert line.endswith(f"{removed if isinstance(parent, list) else path[-1]} is gone")
    assert list(losses(smaller, RELEASED)) == []


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda a, b=1, new=0, *, newer=0, c=2: None, False),
        (lambda a, *, c=2: None, True),
        (lambda a, renamed=1, *, c=2: None, True),
        (lambda a, new=0, b=1, *, c=2: None, True),
        (lambda a, b=3, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, b=1, *, c=2, new: None, True),
    ],
)
def test_a_changed_signature_is_noticed(later, breaks):
    released = signature(lambda a, b=1, *, c=2: None)
    assert bool(list(losses(released, signature(later)))) == breaks


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        ("[--new] [--json] [--kind {a,b,c}] [--out PATH] SOURCE [MORE]", False),
        ("[--kind {a,b}] [--out OUT] FILE", True),
        ("[--json] [--kind {a}] [--out OUT] FILE", True),
        ("[--json X] [--kind {a,b}] [--out OUT] FILE", True),
        ("[--json] [--kind {a,b}] --out OUT FILE", True),
        ("[--json] [--kind {a,b}] [--out OUT] FILE MORE", True),
        ("[--json] [--kind {a,b}] [--out OUT]", True),
    ],
)
def test_a_changed_command_is_noticed(later, breaks):
    released = usage("usage: medsym solve [--json] [--kind {a,b}] [--out OUT] FILE")
    assert bool(list(losses(released, usage(f"usage: medsym solve {later}")))) == breaks


@pytest.mark.parametrize(
    ("row", "breaks"),
    [({"a": "2", "new": 1}, False), ({}, True), ({"a": 1}, True), ({"a": None}, True)],
)
def test_a_changed_key_is_noticed(row, breaks):
    assert bool(list(losses(shape({"rows": [{"a": "1"}]}), shape({"rows": [row]})))) == breaks


def test_a_field_may_become_a_property_but_not_a_method():
    released = members(dataclasses.make_dataclass("Result", ["size"])(1))

    def lost(size):
        return list(losses(released, members(type("Result", (), {"size": size})())))

    assert lost(property(len)) == lost(functools.cached_property(len)) == []
    assert lost(lambda self: 1) != []


@pytest.mark.parametrize(
    ("method", "arguments", "keywords"),
    [
        ("from_states", [[[1, 0], [1, 1]]], {}),
        ("from_weighted_states", [[[1, 0], [1, 1]]], {}),
        ("from_gram", [[[2, 1], [1, 2]]], {}),
        ("from_overlaps", [[[1, 0], [0, 1]]], {}),
        *(("from_family", [name], parameters) for name, parameters in surface.FAMILIES.items()),
    ],
)
def test_keywords_that_no_signature_shows(method, arguments, keywords):
    build = functools.partial(getattr(medsym.Ensemble, method), *arguments, **keywords)
    labels = list("abcd")[: len(build())]
    ensemble = build(name="A name", description="Some words.", labels=labels)
    assert (ensemble.name, ensemble.description) == ("A name", "Some words.")
    assert list(ensemble.labels) == labels
