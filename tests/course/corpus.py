"""The model-written answers that both the checker and the book's own judge are tried on.

Those of sentences.txt were written beside the reader. Those of blind_answers.jsonl were written and
labelled by a model that hadn't seen it, each as the Python that a student would put in the cell.
"""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
# These are right, and are refused with the cause.
REFUSED = {"A = 13 (error 0.94%)", "p = 1/10, so we cannot reject at the 5% level"}


def answers():
    """Each exercise's name, an answer, and whether that is right."""
    name = None
    for line in (HERE / "sentences.txt").read_text("utf-8").splitlines():
        if line[:2] in ("+ ", "- "):
            yield from ((name, text, line[0] == "+") for text in line[2:].split(" | "))
        elif line[:1] not in ("", "#"):
            name = line
    for line in (HERE / "blind_answers.jsonl").read_text("utf-8").splitlines():
        name, code, is_right = json.loads(line)
        yield name, eval(code, {"math": math, "np": np, "Fraction": Fraction}), is_right
