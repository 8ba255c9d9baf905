"""What a cell shows, as the page takes it: a widget's "model", or "html", or plain "text"."""

import traceback
from base64 import b64encode
from copy import copy
from typing import Any

from ..._errors import Refusal
from ...plots._svg import escaped, tag

_METHODS = {
    "text/html": "_repr_html_",
    "text/markdown": "_repr_markdown_",
    "text/latex": "_repr_latex_",
}


def as_output(thing: Any, *, raw: bool) -> dict[str, str]:
    """`raw` says that the thing is a bundle of its own forms, by media type."""
    if isinstance(thing, type):
        return {"text": f"{thing!r}\n"}
    if hasattr(thing, "model_id"):
        return {"model": thing.model_id}
    forms = thing if raw else _forms(thing)
    if "text/html" in forms:
        return {"html": forms["text/html"]}
    if markdown := forms.get("text/markdown") or forms.get("text/latex"):
        return {"html": _from_markdown(markdown)}
    if "image/svg+xml" in forms:
        source = f"data:image/svg+xml;base64,{b64encode(forms['image/svg+xml'].encode()).decode()}"
        return {"html": f'<img src="{source}" alt="{escaped(forms["text/plain"])}">'}
    return {"text": f"{forms.get('text/plain') or repr(thing)}\n"}


def _forms(thing: Any) -> dict[str, Any]:
    if hasattr(thing, "_repr_mimebundle_"):
        bundle = thing._repr_mimebundle_()
        return bundle[0] if isinstance(bundle, tuple) else bundle
    made = ((kind, getattr(thing, name, lambda: None)()) for kind, name in _METHODS.items())
    return {kind: form for kind, form in made if form is not None}


def _from_markdown(markdown: str) -> str:
    from .._exercise import as_html  # Its libraries aren't needed for a first widget.

    return as_html(markdown)


def feedback_html(feedback: Any) -> str:
    """Without the hints, which the page has already."""
    alone = copy(feedback)
    alone._folds = ()
    return _from_markdown(alone._repr_markdown_())


def error_html(error: BaseException, *, is_from_above: bool) -> str:
    """Its message, and the student's line that led to it. The package's own lines don't help."""
    is_refusal = isinstance(error, Refusal)
    message = str(error) if is_refusal else "".join(traceback.format_exception_only(error))
    frames = [x for x in traceback.extract_tb(error.__traceback__) if x.filename[:6] == "<cell "]
    where = ""
    if isinstance(error, SyntaxError) and (error.filename or "").startswith("<cell "):
        where = f"Line {error.lineno}: {(error.text or '').strip()}"
        message = f"SyntaxError: {error.msg}"
    elif frames:
        where = f"Line {frames[-1].lineno}: {frames[-1].line}"
    lead = tag("p", "This cell needs an earlier one, which failed.") if is_from_above else ""
    return lead + tag("p", escaped(message.strip())) + (tag("pre", escaped(where)) if where else "")
