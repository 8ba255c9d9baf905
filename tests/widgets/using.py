"""Use a widget's controls from Python, through the messages that a browser would send."""

import re
from html import unescape

import ipywidgets as ipw

from aggwidgets.widgets._view import View

TEXTS = [
    "", " ", "0", "1", "2", "7", "-3", "2.5", "1e400", "9" * 40, "3, 2", "nonsense", "s+g", "sg",
    "s-g", "(s+g)^a", "|s-g|", "1/(s+g-4)", "5-s-g", "(sg)^-6", "9^9^9^9", "<b>$x$</b>", "é\0",
]  # fmt: skip


def parts(widget):
    """The widget and everything in it."""
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def views(widget):
    return [part for part in parts(widget) if isinstance(part, View)]


def control(widget, label):
    [found] = [part for part in parts(widget) if getattr(part, "description", None) == label]
    return found


def keys(widget):
    """The data-keys that can be clicked now in the picture and beside it."""
    return [key for key in widget._session.stage.clickable() if not key.startswith("save:")]


def click(widget, key):
    """Click the element with this data-key: the picture's, or else the first control's."""
    found = [view for view in (widget._session.stage, *views(widget)) if key in view.clickable()]
    assert found, f"Nothing on screen has the key {key!r}."
    found[0].click(key)


def page_text(widget):
    """The words and numbers of the widget's HTML and SVG, with single spaces."""
    markup = " ".join(view.html for view in views(widget))
    inline = re.sub(r"</?(m[a-z]+|tspan|b|i|em|strong|sub|sup)\b[^>]*>", "", markup)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", inline)).split())


def use_at_random(widget, chance, ceilings, texts, avoided):
    """Do one thing that a student could do, and return a description of it."""
    usable = (ipw.Button, ipw.Checkbox, ipw.Text, ipw.Textarea, ipw.Play, ipw.Dropdown)
    sliders = (ipw.IntSlider, ipw.FloatSlider)
    found = [p for p in parts(widget) if isinstance(p, usable + sliders)]
    # Read once, as a student's screen is: background work may redraw before the click arrives.
    offered = {view: view.clickable() for view in views(widget)}
    found = [p for p in found if not p.disabled]
    found += [view for view, its in offered.items() if its or view is widget._session.progress]
    # The picture may hold dozens of things to click, so it is given more turns.
    part = chance.choice(found + [widget._session.stage] * (len(found) // 4 if keys(widget) else 0))
    if isinstance(part, View):
        key = chance.choice(offered[part] or ["stop"])
        if key not in avoided:
            part.click(key)
        return f"click {key}"
    if isinstance(part, ipw.Button):
        part.click()
        return f"press {part.description}"
    if isinstance(part, ipw.Dropdown):
        part.set_state({"index": chance.randrange(len(part.options))})
        return f"choose {part.label}"
    value = _random_value(part, chance, _ceiling(part, ceilings), texts)
    part.set_state({"value": value})
    return f"set {part.description or 'play'} to {value!r}"


def _ceiling(part, ceilings):
    words = re.findall(r"\w+", part.description)
    return min((high for name, high in ceilings.items() if name in words), default=10**9)


def _random_value(part, chance, ceiling, texts):
    if isinstance(part, ipw.Checkbox):
        return not part.value
    if isinstance(part, ipw.Text | ipw.Textarea):
        return chance.choice(chance.choice([TEXTS, texts or TEXTS]))
    if isinstance(part, ipw.FloatSlider):
        return chance.choice([part.min, part.max, chance.uniform(part.min, part.max)])
    high = max(part.min, min(part.max, ceiling))
    return chance.choice([part.min, high, *(chance.randint(part.min, high) for _ in "ab")])
