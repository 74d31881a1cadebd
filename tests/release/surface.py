"""Describe medsym's public surface as data, and tell what an older description has lost.

At a release, once the tests pass against the old snapshot, record the new one:

    python -m tests.release.surface
"""

import contextlib
import csv
import inspect
import io
import json
import os
import re
import tempfile
from pathlib import Path
from unittest import mock

import medsym
from medsym.cli.main import main

SNAPSHOT = Path(__file__).with_name("surface.json")
FAMILIES = {
    "psk": {"order": 2, "photons": 1},
    "qam": {"order": 4, "photons": 1},
    "ppm": {"order": 2, "photons": 1},
    "coherent": {"amplitudes": [0, 1]},
    "equiangular": {"size": 2, "overlap": "1/3"},
    "change_point": {"length": 2, "overlap": "1/3"},
    "gaussian_psf": {"positions": [0, 1], "width": 1},
}
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__float__", "__complex__", "__array__")
NOTEBOOK_HOOKS = ("_repr_html_", "_repr_markdown_")

# Each needs rescaling and has no symmetry, so that notes and history have entries to describe.
INPUTS = {
    "independent.json": {"states": [[1, 0], [1, "2i"]], "priors": [3, 1]},
    "dependent.json": {"states": [[1, 0], [0, 1], [1, 2], [1, 1]], "priors": [9, 7, 8, 1]},
    "start.json": {"gram": [[5, 1, 0], [1, 4, 1], [0, 1, 3]]},
    "end.json": {"gram": [[5, 2, 1], [2, 4, 1], [1, 1, 3]]},
    # Along this line a weight vanishes, which gives vanishing_weights an entry.
    "even.json": {"gram": [[1, 0], [0, 1]]},
    "uneven.json": {"gram": [[3, 0], [0, 1]]},
    "rational.json": {"states": [[1, 0], [0, 1], [1, 1]], "priors": [4, 4, 1]},
    "two-vectors.json": {"measurement": [[1, 0], [0, 1]]},
    "four-vectors.json": {"measurement": [[1, 0], [0, 1], [0, 0], [0, 0]]},
    "X.json": {"X": [["0.7", "0.1"], ["0.1", "0.2"]]},
    "folder/pair.json": {"states": [[1, 0], [1, 1]]},
}
JSON_COMMANDS = (
    "solve independent.json --digits 6",
    "solve dependent.json --digits 6",
    "certify independent.json two-vectors.json --digits 6",
    "certify independent.json X.json --digits 6",
    "certify dependent.json four-vectors.json --digits 6",
    "exact independent.json",
    "exact rational.json",
    "exact end.json --max-degree 2 --max-digits 100",
    "library two-states",
    "library never-guessed",
    "theorems independent.json --digits 6",
    "theorems --random 1 --size 2 --digits 6 --workers 1",
    "experiment --count 2 --sizes 3 --workers 1 --out json.csv",
    "radius identity independent.json --digits 5 --order 40",
    "radius even.json uneven.json --digits 5 --order 40",
    "radius even.json even.json --digits 5 --order 40",
    "boundary identity independent.json --decades 4",
    "map start.json end.json --points 2 --window 0.1 --workers 1",
)


def losses(old, new, path=()):
    """A line for each thing in `old` that `new` lacks or has changed. Additions give none."""
    where = " > ".join(path)
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from losses(value, new[key], (*path, key))
            else:
                yield f"{where}: {key} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        if path[-1:] == ("must be given",):
            yield from (f"{where}: now also {item}" for item in new if item not in old)
        else:
            yield from (f"{where}: {item} is gone" for item in old if item not in new)
    elif old != new:
        yield f"{where}: was {old}, is {new}"


def run(*arguments):
    """The exit status and the standard output of a command."""
    output = io.StringIO()
    with contextlib.redirect_stdout(output):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return status, output.getvalue()


def signature(function):
    described = {"must be given": []}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        name, kind = parameter.name, parameter.kind
        if kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            # No caller can use the names of these.
            described["**" if kind is parameter.VAR_KEYWORD else "*"] = kind.description
            continue
        text = kind.description + ("" if kind is parameter.KEYWORD_ONLY else f", at {position}")
        if parameter.default is parameter.empty:
            described["must be given"].append(name)
        else:
            text += f", default {parameter.default!r}"
        described[name] = text
    return described


def members(instance):
    """Fields, attributes and properties are all the same to a caller."""
    described = {}
    for name in dir(instance):
        if name in PROTOCOLS or name in NOTEBOOK_HOOKS:
            described[name] = "supported"
        elif not name.startswith("_"):
            is_method = callable(getattr(type(instance), name, None))
            described[name] = signature(getattr(instance, name)) if is_method else "value"
    return described


def shape(document):
    """The type at each path into a JSON document."""
    types = {}

    def visit(value, path):
        types.setdefault(path, set()).add("null" if value is None else type(value).__name__)
        if isinstance(value, dict):
            for key, item in value.items():
                visit(item, f"{path}.{key}")
        elif isinstance(value, list):
            for item in value:
                visit(item, f"{path}[]")

    visit(json.loads(json.dumps(document)), "$")
    # Which entries of a list are null can depend on rounding.
    return {path: " or ".join(sorted(seen - {"null"} or seen)) for path, seen in types.items()}


def usage(text):
    """The arguments in the usage line of a help text."""
    words = " ".join(text.split("\n\n")[0].split())
    words = re.sub(r"^usage: medsym( [a-z][\w-]*)?", "", words)
    described = {"must be given": []}
    flag = r"(?<![\w-])(--?[a-z][\w-]*)(?: (\{[^}]*\}|[A-Z][^\s\]]*))?"
    for match in re.finditer(flag, words):
        name, value = match.groups()
        if value and value.startswith("{"):
            described[name] = value[1:-1].split(",")
        else:
            described[name] = "takes a value" if value else "switch"
        if words.count("[", 0, match.start()) == words.count("]", 0, match.start()):
            described["must be given"].append(name)
    positionals = re.findall(r"\[?[A-Z][^\s\]]*(?: \.\.\.)?", re.sub(flag, "", words))
    for position, word in enumerate(positionals):
        described[f"argument {position}"] = "any number" if word.endswith("...") else "one"
        if not word.startswith("["):
            described["must be given"].append(f"argument {position}")
    return described


def columns(text):
    return next(csv.reader(io.StringIO(text)))


def _output(*arguments):
    status, output = run(*arguments)
    assert output, f"{arguments} printed nothing, and ended with status {status}"
    return output


def _names():
    described = {}
    for name in medsym.__all__:
        value = getattr(medsym, name)
        if inspect.isclass(value):
            bases = [base for base in value.__mro__[1:] if base is not object]
            described[name] = {
                "is a": [
                    base.__name__
                    for base in bases
                    if base.__module__ == "builtins" or base.__name__ in medsym.__all__
                ]
            }
        else:
            described[name] = signature(value)
    # The other classes are only ever returned.
    described["Ensemble"]["constructor"] = signature(medsym.Ensemble)
    return described


def _instances():
    """What the public functions return, by the public class and a word on the case."""
    pair, four = medsym.load("independent.json"), medsym.load("dependent.json")
    solution, dependent = medsym.solve(pair, 6), medsym.solve(four, 6)
    report = medsym.theorems(pair, 6)
    radius = medsym.radius("identity", pair, 5, order=40)
    study = medsym.approach_boundary("identity", pair, 4)
    path = medsym.taylor(pair, 6)
    ends = medsym.load("start.json"), medsym.load("end.json")
    quietly = {"workers": 1, "progress": False}
    captions = {"name": "pair", "description": "Two states.", "labels": ["a", "b"]}
    return {
        "Approximation from barrier": medsym.barrier(pair, 6),
        "Approximation from newton": medsym.newton(pair, 6),
        "Approximation from Continuation.evaluate": path.evaluate("0.5"),
        "Approximation from Series.evaluate": path.steps[0].evaluate(0),
        "Assessment independent": medsym.certify(pair, X=solution.X, digits=6),
        "Assessment dependent": medsym.certify(four, povm=dependent.povm, digits=6),
        "BoundaryStudy": study,
        "BoundaryStudy.points": study.points[0],
        "BoundaryStudy.radius_law": study.radius_law,
        "BoundaryStudy.condition_law": study.condition_law,
        "Check": report.checks[0],
        "ComplexEnclosure": solution.X[0, 1],
        "Continuation": path,
        "Enclosure": solution.success_probability,
        "EnclosureArray": solution.X,
        "EnclosureArray from R": medsym.R(pair, 6),
        "EnclosureArray from R_inverse": medsym.R_inverse(pair, 6),
        "EnclosureArray from pretty_good_measurement": medsym.pretty_good_measurement(pair, 6),
        "Ensemble of states": medsym.Ensemble.from_states([[1, 0], [1, 1]], [3, 1], **captions),
        "Ensemble of dependent states": four,
        "Ensemble of weighted states": medsym.Ensemble.from_weighted_states([[1, 0], [1, 1]]),
        "Ensemble of a Gram matrix": medsym.Ensemble.from_gram([[2, 1], [1, 2]]),
        "Ensemble of overlaps": medsym.Ensemble.from_overlaps([[1, "1/2"], ["1/2", 1]], [3, 1]),
        **{
            f"Ensemble of {family}": medsym.Ensemble.from_family(family, **parameters)
            for family, parameters in FAMILIES.items()
        },
        "Equations": medsym.derive(2),
        "Estimate": medsym.estimate(pair),
        "ExactValue independent": medsym.exact(pair),
        "ExactValue dependent": medsym.exact(medsym.load("rational.json")),
        "Experiment": medsym.experiment("draws.csv", count=2, sizes=[3], **quietly),
        "KrawczykProof": medsym.krawczyk(pair, 6),
        "Radius": radius,
        "RadiusBounds": radius.bounds,
        "RadiusEstimate": medsym.estimate_radius([2**k for k in range(16)])[0],
        "RadiusMap": medsym.radius_map(*ends, 2, window=0.1, workers=1),
        "Reference independent": medsym.library("two-states")["two-states"],
        "Reference dependent": medsym.library("never-guessed")["never-guessed"],
        "Series": radius.series,
        "Singularity": radius.singularity,
        "Solution independent": solution,
        "Solution dependent": dependent,
        "Stage": solution.history[0],
        "Sweep": medsym.sweep("folder", "folder.csv", 6, **quietly),
        "TheoremReport": report,
        "Verification independent": medsym.verify(solution.certificate()),
        "Verification dependent": medsym.verify(dependent.certificate()),
    }


def _members(instances):
    described = {}
    for case, instance in instances.items():
        found, name = members(instance), case.split()[0]
        if name in medsym.__all__:
            assert isinstance(instance, getattr(medsym, name)), case
        elif isinstance(instance, tuple):
            found = dict.fromkeys(instance._fields, "value")
        # Cases that agree are listed once, and only what all of them have counts.
        shared = described.setdefault(case if name == "Solution" else name, found)
        for member in shared.keys() - found.keys():
            del shared[member]
    return described


def _commands():
    # A wide screen keeps argparse from breaking a word.
    with mock.patch.dict(os.environ, COLUMNS="1000", NO_COLOR="1", PYTHON_COLORS="0"):
        overview = _output("--help")
        names = re.findall(r"^    ([a-z][\w-]*)", overview, re.MULTILINE)
        described = {name: usage(_output(name, "--help")) for name in names}
    return {"medsym": usage(overview), **described}


def _tables():
    tables = {"sweep of a folder": "folder.csv", "experiment": "draws.csv"}
    for family, parameters in FAMILIES.items():
        if family == "coherent":  # It has no scalar parameter to vary.
            continue
        out = tables[f"sweep of {family}"] = f"{family}.csv"
        medsym.sweep({"family": family, **parameters}, out, 6, workers=1, progress=False)
    described = {name: columns(Path(file).read_text("utf-8")) for name, file in tables.items()}
    described["library"] = columns(_output("library", "trine", "--csv"))
    return described


def collect():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("folder").mkdir()
        for name, document in INPUTS.items():
            Path(name).write_text(json.dumps(document), "utf-8")
        instances = _instances()
        return {
            "names": _names(),
            "members": _members(instances),
            "library": {name: list(entry.tags) for name, entry in medsym.library().items()},
            "commands": _commands(),
            "json": {
                line: shape(json.loads(_output(*line.split(), "--json"))) for line in JSON_COMMANDS
            },
            "dictionaries": {
                f"{method}() of {case}": shape(getattr(instance, method)())
                for case, instance in instances.items()
                for method in ("to_dict", "certificate")
                if hasattr(instance, method)
            },
            "tables": _tables(),
        }


if __name__ == "__main__":
    text = json.dumps(collect(), indent=2)
    # One line for each list.
    text = re.sub(r"\[\n[^\]]*\]", lambda match: json.dumps(json.loads(match[0])), text)
    SNAPSHOT.write_text(text + "\n", "utf-8")
