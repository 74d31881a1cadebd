"""Act on what a table's labels say: an index, priors, parts of complex numbers, or a long table.

A column named like `p` holds the priors if it sums to one and the states have unit length without
it. If only one of these holds, the user is asked. A column of whole numbers named like `index`
holds labels if it is the first, or if the states have unit length without it.
"""

import re
from collections import Counter
from dataclasses import replace

from medsym.arithmetic.exact import Rational
from medsym.errors import InputError, quoted
from medsym.inputs.readers.cells import INDEX_NAME, MAYBE_PRIOR_NAME, PRIOR_NAME
from medsym.inputs.readers.listed import from_long_table, long_roles
from medsym.inputs.readers.numbering import (
    Source,
    take_labels,
    take_numbering,
    whole_numbers,
)
from medsym.inputs.readers.parts import join_parts, names_parts
from medsym.inputs.readers.table import Hints, Table

# A row or column with such a label holds something other than amplitudes or inner products.
_OTHER_DATA = re.compile(
    r"(?i:totals?|summe?|weights?|norm|length|counts?|time|angle|phase|bloch.*|stokes.*"
    r"|.*(?:prior|probabilit).*)"
)
_UNIT = re.compile(r" ?[(\[].*")


def interpreted(table: Table, hints: Hints, source: Source) -> Table:
    """The matrix that a table of text stands for."""
    if hints.vector:
        return table
    _adopt_remark(table, hints)
    if (matrix := from_long_table(table, hints, source)) is not None:
        return matrix
    table = _without_other_data(table, hints, "column")
    table = _without_other_data(table.transposed(), hints, "row").transposed()
    # Labels that pair up leave no room for a numbering beside them.
    if not any(each and names_parts(each) for each in (table.column_labels, table.row_labels)):
        table = take_numbering(table, hints, source)
    return join_parts(table, hints)


def _adopt_remark(table: Table, hints: Hints) -> None:
    """A header may have been skipped: as a comment, above a row of units, or as too wide."""
    labels = table.column_labels
    if hints.headers or table.shape[1] < 3 or (labels and _is_telling(labels, table)):
        return
    for remark in table.remarks:
        words = remark.strip().split("\t") if "\t" in remark else re.findall(r"[^\s,;]++", remark)
        if table.row_labels and len(words) == table.shape[1] + 1:
            del words[0]
        if len(words) == table.shape[1] and _is_telling(words, table):
            table.column_labels = words
            table.notes.append(f"The remark {quoted(' '.join(words))} was read as labels.")
            return


def _is_telling(words: list[str], table: Table) -> bool:
    priors = [k for k, word in enumerate(words) if word == "p" or PRIOR_NAME.fullmatch(word)]
    others = [word for k, word in enumerate(words) if k not in priors[:1]]
    if names_parts(others) or long_roles(words):
        return True
    if not priors:
        return False
    # A sentence may mention the priors too, so it takes short names or fitting numbers.
    are_names = all(re.search(r"^.?.$|\d", word) for word in others)
    return are_names or (_sums_to_one(table, priors[0]) and not _are_units(table))


def _sums_to_one(table: Table, k: int) -> bool:
    return bool(abs(sum(row[k].ball() for row in table.rows) - 1) < 0.02)


def _without_other_data(table: Table, hints: Hints, line: str) -> Table:
    """Take out the columns of numbering and of priors. For rows, the table comes transposed."""
    labels = table.column_labels or []
    if not labels:
        return table
    uses = Counter(labels)
    for k in reversed(range(len(labels))):
        is_named = INDEX_NAME.fullmatch(labels[k]) and uses[labels[k]] == 1
        if is_named and _is_index(table, k, hints, line):
            table = take_labels(table, k, f"{line} {quoted(labels[k])}")
    names = [_UNIT.sub("", label[:100]) for label in table.column_labels or []]
    priors = [k for k, name in enumerate(names) if PRIOR_NAME.fullmatch(name)]
    maybe = [k for k, name in enumerate(names) if MAYBE_PRIOR_NAME.fullmatch(name)]
    if len(found := priors or maybe) == 1 and len(names) > 1:
        k = found[0]
        if priors or _holds_priors(table, k, hints, line):
            return _without_other_data(_take_priors(table, k, line), hints, line)
    if hints.headers is None:
        if other := next(filter(_OTHER_DATA.fullmatch, names), None):
            raise _question(table, other, line)
        if {name.lower() for name in names} in ({"theta", "phi"}, {"θ", "φ"}):
            raise _question(table, ", ".join(names), line)
    return table


def _is_index(table: Table, k: int, hints: Hints, line: str) -> bool:
    """Not if the label, such as "no" or "id", may name a state or a coordinate."""
    values = whole_numbers([row[k] for row in table.rows])
    # With the flag, the user has said whether the first column holds labels.
    if values is None or table.shape[1] < 3 or (hints.headers is not None and k == 0):
        return False
    if len(set(values)) < 2 or _are_units(table) or _are_units(table.transposed()):
        return False
    is_state = (hints.layout or "").endswith(f"{line}s")
    rest = table.without_column(k)
    is_rest_normalised = not is_state and _are_units(rest)
    if (k == 0 and (len(set(values)) > 2 or not is_state)) or is_rest_normalised:
        return True
    if hints.headers is None and k > 0:
        raise _question(table, (table.column_labels or [])[k], line)
    return False


def _holds_priors(table: Table, k: int, hints: Hints, line: str) -> bool:
    """For a label such as p, which may also name a coordinate or a state."""
    column = [row[k] for row in table.rows]
    if not all(z.ball().imag.contains(0) and z.ball().real > 0 for z in column):
        return False
    is_state = (hints.layout or "").endswith(f"{line}s") or _are_units(table.transposed())
    if table.states_in or is_state or _are_units(table):
        return False
    sums_to_one = _sums_to_one(table, k)
    is_rest_normalised = _are_units(table.without_column(k))
    label = (table.column_labels or [])[k]
    # P is a usual name of a state.
    if sums_to_one and is_rest_normalised and table.shape[1] > 2 and label != "P":
        return True
    is_whole = all(isinstance(z, Rational) and z.real.q == 1 for z in column)
    if hints.headers is None and (is_rest_normalised or (sums_to_one and not is_whole)):
        raise _question(table, label, line)
    return False


def _are_units(table: Table) -> bool:
    return bool((abs(table.squared_moduli().sum(axis=1) - 1) < 0.02).all())


def _take_priors(table: Table, k: int, line: str) -> Table:
    label = (table.column_labels or [])[k]
    if table.priors is not None:
        raise InputError(f"the {line} {quoted(label)} holds a second set of priors. Keep one.")
    priors = Table([[row[k]] for row in table.rows], [[row[k]] for row in table.typed], name=label)
    return replace(table.without_column(k), priors=priors, states_in="rows")


def _question(table: Table, label: str, line: str) -> InputError:
    edge = "both" if table.row_labels else "top" if line == "column" else "left"
    return InputError(
        f"the numbers labelled {quoted(label)} do not seem to be entries of the matrix. Label "
        f"them prior if they are priors, or remove them. If they are entries, say --headers {edge}."
    )
