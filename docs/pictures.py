"""Redraw the pictures that the manual's own examples make: python docs/pictures.py"""

import doctest
import re
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

DOCS = Path(__file__).resolve().parent
# Each page leaves its picture in the variable `figure`.
PICTURES = {"../README.md": "measurement.png", "tutorial.md": "tutorial.png"}

for page, picture in PICTURES.items():
    blocks = re.findall(r"^```pycon\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.S | re.M)
    names = {}
    with TemporaryDirectory() as folder, chdir(folder):
        for example in doctest.DocTestParser().get_examples("\n".join(blocks)):
            exec(example.source, names)
    names["figure"].savefig(DOCS / "images" / picture, dpi=70, metadata={"Software": None})
