"""Seeded damage to tables and numbers. Run it with a kind, a seed and a number of rounds."""

import random
import re
import sys
import tempfile
import warnings
from pathlib import Path

import medsym
from medsym.arithmetic.grammar import parse_number
from medsym.inputs.layouts import LAYOUTS
from medsym.inputs.readers.table import CHOICES

TABLES = [
    "name,h_re,h_im,v_re,v_im,prior\na,1,0,0,0,0.9\nb,0,0.6,0.8,0,0.1",
    "# I1 Q1 I2 Q2\n1 0 0 0\n0 1/sqrt(2) 1/sqrt(2) 0",
    "re;1;0\nim;0;0,6\nre;0;0,8\nim;0;0\np;0,5;0,5",
    "i,j,re,im\n1,1,0.6,0\n1,2,0.1,-0.2\n2,2,0.4,0",
    "0 0 1\n0 1 0.5\n1 0 0.5\n1 1 1",
    ",index,0,1,weight\n0,0,1.0,0.0,0.5\n1,1,0.6,0.8,0.5",
    "0,1\n1,0\n0.28,0.96",
    "Title\n,a,b,c\na,1,exp(i)/2,0\nb,,1,0.1i\nc,,,1",
    "1\n0.5i 1\n0 0.25 1",
    "%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 .6 0\n2 1 .1 .2\n2 2 .4 0",
    "%%MatrixMarket matrix array real skew-symmetric\n% mine\n3 3\n1\n2e-1\n3",
    "G := Matrix(2, 2, [[1, I/2], [-I/2, 1]], datatype = anything);",
    "[Statevector([1.+0.j, 0.+0.j],\n dims=(2,)), Statevector([0.6+0.j, 0. +0.8j], dims=(2,))]",
    "A =\n 1.0e-01 *\n Columns 1 through 2\n 6 1\n 1 4",
    r"\frac12\begin{pmatrix} 1 & i \\ -i & 1 \end{pmatrix}",
]
NUMBERS = "0 1 2 -1 0.5 1e-400 1e400 1e99999 1e-99999 9999999 2i i pi e 1/3 (1-1) 709 1e18"
SYMBOLS = r"+ - * / ^ ( ) [ ] { } , . ; % √ ² ` *^ \frac \sqrt sqrt( exp( log( mpc( ... # ' ="
LABELS = "re im I Q prior p index state j abs phase total Re(a) x1 y1"
ATOMS = NUMBERS.split()
PIECES = [*ATOMS, *SYMBOLS.split(), *LABELS.split(), "", "", " ", "\t", "\n", "\n", ","]


def formula(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(ATOMS)
    if rng.random() < 0.4:
        return f"{rng.choice(['sqrt', 'exp', 'log', 'cos', 'sin', '-'])}({formula(rng, depth - 1)})"
    return f"({formula(rng, depth - 1)}){rng.choice('+-*/^')}({formula(rng, depth - 1)})"


def damaged(text, rng):
    pieces = re.split(r"([\s,;])", text)
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        k, how = rng.randrange(len(pieces)), rng.random()
        if how < 0.6:
            pieces[k - k % 2] = rng.choice(PIECES) if how < 0.5 else formula(rng, 2)
        elif how < 0.8:
            pieces[k : k + rng.randint(1, 12)] = [""]
        else:
            cut = rng.randint(0, len(pieces[k]))
            pieces[k] = pieces[k][:cut] + rng.choice([*PIECES, *pieces]) + pieces[k][cut:]
    return "".join(pieces)


def cases(kind, seed, rounds):
    rng = random.Random(f"{kind} {seed}")
    for _ in range(rounds):
        if kind == "numbers":
            yield damaged(formula(rng, rng.randint(1, 5)), rng), None
        else:
            flags = {name: rng.choice(each) for name, each in CHOICES.items() if rng.random() < 0.1}
            flags["layout"] = rng.choice([None, None, *LAYOUTS])
            yield damaged(rng.choice(TABLES), rng), flags


def is_read(text, flags, path):
    """Whatever is read must be read again from its own spelling."""
    try:
        if flags is None:
            spelling = str(parse_number(text))
        else:
            path.write_text(text, "utf-8")
            ensemble = medsym.load(path, **flags)
            assert all(note.isprintable() for note in ensemble.notes)
    except medsym.MedsymError:
        return False
    if flags is None:
        parse_number(spelling)
    else:
        medsym.Ensemble(ensemble.to_dict())
    return True


def main(kind, seed, rounds):
    """Print each case before it is tried, so that the last line shows what crashed or hung."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", UserWarning)
    count = 0
    with tempfile.TemporaryDirectory() as folder:
        for case in cases(kind, seed, int(rounds)):
            print(ascii(case), flush=True)
            count += is_read(*case, Path(folder, "table"))
    print(count)


if __name__ == "__main__":
    main(*sys.argv[1:])
