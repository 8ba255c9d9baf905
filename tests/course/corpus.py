"""The model-written answers that both the checker and the book's own judge are tried on."""

from pathlib import Path

HERE = Path(__file__).parent


def typed_answers():
    """Each exercise's name, a text, and whether that is right."""
    name = None
    for line in (HERE / "sentences.txt").read_text("utf-8").splitlines():
        if line[:2] in ("+ ", "- "):
            yield from ((name, text, line[0] == "+") for text in line[2:].split(" | "))
        elif line[:1] not in ("", "#"):
            name = line
