"""The exit statuses that the two checkers give a certificate."""

import json
from pathlib import Path

import medsym
from medsym.standalone import check

ROOT = Path(__file__).parents[2]
LIBRARY = sorted(ROOT.glob("medsym/references/certificates/**/*.json"))


def load(path):
    return json.loads(path.read_text("utf-8"))


def second(certificate):
    try:
        check.check(json.dumps(certificate).encode())
    except check.CheckError as error:
        return error.args[1]
    return 0


def first(certificate):
    try:
        medsym.verify(certificate)
    except medsym.CertificateError:
        return 1
    except medsym.InputError:
        return 2
    return 0


def both(certificate):
    return first(certificate), second(certificate)
