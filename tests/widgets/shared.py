"""The checks that every widget must pass. A widget's tests subclass `SharedChecks`."""

import base64
import csv
import gc
import io
import pickle
import random
import sys
from collections.abc import Mapping
from dataclasses import FrozenInstanceError, fields, is_dataclass
from xml.etree import ElementTree

import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances
from PIL import Image

import aggwidgets as aw
from aggwidgets.widgets._ahead import frame_of
from aggwidgets.widgets._recording import restore

from .using import click, control, keys, page_text, parts, use_at_random, views

__all__ = ["SharedChecks", "click", "control", "keys", "page_text", "run_python"]


def run_python(code):
    """The value of the last line of a widget's own Python."""
    *setup, last = code.splitlines()
    names = {"aw": aw}
    exec("\n".join(setup), names)
    return eval(last, names)


def settings_of(widget):
    return {name: getattr(widget, name) for name in widget._SETTINGS.names()}


def unseen_words(svg):
    """Text that stands directly in a group, where a browser draws nothing."""
    root = ElementTree.fromstring(svg)
    groups = (part for part in root.iter() if part.tag.rpartition("}")[2] in ("svg", "g"))
    pieces = (piece for group in groups for piece in (group.text, *(x.tail for x in group)))
    return [piece for piece in pieces if piece and piece.strip()]


def figures():
    module = sys.modules.get("matplotlib.figure")
    if module is None:
        return 0
    gc.collect()
    return sum(type(thing) is module.Figure for thing in gc.get_objects())


class SharedChecks:
    """Give `make`. `ceilings` keeps the walk's sliders low, by a word of their labels."""

    ceilings: Mapping[str, int] = {}
    texts = ()  # More things to type.
    avoided = ()  # Keys whose work would take too long.

    def make(self):
        raise NotImplementedError

    def same(self, shown, computed):
        if isinstance(shown, aw.Result):
            question = [(r.source, r.kernel, r.start, r.t) for r in (shown, computed)]
            return question[0] == question[1] and np.allclose(shown.mean, computed.mean, 1e-12, 0)
        if isinstance(shown, np.ndarray):
            return np.array_equal(shown, computed)
        if is_dataclass(shown):
            pairs = ((getattr(shown, f.name), getattr(computed, f.name)) for f in fields(shown))
            return all(self.same(*pair) for pair in pairs)
        if isinstance(shown, Mapping):
            alike = shown.keys() == computed.keys()
            return alike and all(self.same(shown[key], computed[key]) for key in shown)
        if isinstance(shown, list | tuple):
            return len(shown) == len(computed) and all(map(self.same, shown, computed))
        return shown == computed

    def walk(self, widget, steps, seed):
        for step in range(steps):
            # What can be clicked depends on how far the background work is. With a seed of its
            # own, a step that finds other things to click leaves the later steps' draws alone.
            chance = random.Random(f"{seed} {step}")
            print(use_at_random(widget, chance, self.ceilings, self.texts, self.avoided))
            yield step

    def test_it_opens_with_a_picture_a_formula_and_no_complaint(self):
        widget = self.make()
        widget.wait(60)
        assert widget.message == "" and widget.result is not None
        assert widget._session.scene.look and "<math" in widget._session.stage.html
        assert "$" not in page_text(widget) and "\\" not in page_text(widget)

    def test_a_random_walk_of_200_steps_never_raises_and_leaks_nothing(self):
        others, figures_before = set(_instances), figures()
        widget = self.make()
        for step in self.walk(widget, 200, seed=1):
            if step % 20 == 0:
                widget.wait(60)
            assert unseen_words(widget._session.scene.picture) == []
            for name, (low, high) in widget._session.panel.settings.limits().items():
                assert low <= getattr(widget, name) <= high
        widget.wait(60)
        on_screen = [*parts(widget)]
        on_screen += [
            getattr(p, n) for p in on_screen for n in ("layout", "style") if hasattr(p, n)
        ]
        assert set(_instances) - others == {part.model_id for part in on_screen}
        widget.close()
        assert set(_instances) == others and figures() <= figures_before

    def test_two_copies_share_no_state(self):
        used, untouched = self.make(), self.make()
        untouched.wait(60)
        before = repr(settings_of(untouched)), [view.html for view in views(untouched)]
        pictures = {used._session.stage.html for _ in self.walk(used, 30, seed=2)}
        used.wait(60)
        assert len(pictures | {used._session.stage.html}) > 1
        assert (repr(settings_of(untouched)), [view.html for view in views(untouched)]) == before
        assert not set(map(id, parts(used))) & set(map(id, parts(untouched)))

    def test_the_python_line_gives_what_is_shown(self):
        widget = self.make()
        widget.wait(60)
        for step in self.walk(widget, 21, seed=3):
            widget.wait(60)  # Stop, or bad input, would leave part of a result undone.
            if step % 5 == 0:
                assert self.same(widget.result, run_python(widget._session.scene.code)), (
                    widget._session.scene.code
                )

    def test_a_bad_value_leaves_a_message_and_the_last_picture(self):
        widget = self.make()
        widget.wait(60)
        before = settings_of(widget), widget._session.scene.picture
        for name in (each.name for each in fields(widget._SETTINGS) if "check" in each.metadata):
            if type(getattr(widget, name)) is int or name == "kernel":
                setattr(widget, name, "<i>no</i>")
                assert widget.message and widget.message in page_text(widget)
                assert "<i>no" not in widget._session.said.html
                assert (settings_of(widget), widget._session.scene.picture) == before

    @pytest.mark.slow
    def test_its_settings_alone_give_the_scene_and_can_be_pickled(self):
        used, fresh = self.make(), self.make()
        for _ in self.walk(used, 8, seed=4):
            used.wait(60)
        drawn = used._session.on_screen
        settings = pickle.loads(pickle.dumps(drawn.settings))
        restore(fresh._session, settings)
        fresh.wait(60)
        assert fresh._session.stage.html == frame_of(drawn).html
        with pytest.raises(FrozenInstanceError):
            settings.reveal = ()

    def test_without_threads_or_a_rasteriser_it_shows_the_same(self, without):
        usual = self.make()
        usual.wait(60)
        without("threads", "resvg_py")
        plain = self.make()
        assert "image/png" not in plain._repr_mimebundle_()[0]
        plain.wait(60)
        assert plain._session.stage.html == usual._session.stage.html

    def test_its_display_carries_a_static_picture(self):
        data, metadata = self.make()._repr_mimebundle_()
        assert "application/vnd.jupyter.widget-view+json" in data
        image = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
        assert np.asarray(image.convert("L")).std() > 5 and metadata["image/png"]["alt"]

    def test_it_saves_png_svg_and_csv_and_overwrites_nothing(self, tmp_path):
        widget = self.make()
        for kind in ("png", "svg", "csv"):
            widget.save(tmp_path / f"é {kind}.{kind}")
        with Image.open(tmp_path / "é png.png") as image:
            assert np.asarray(image.convert("L")).std() > 5
        svg = (tmp_path / "é svg.svg").read_text(encoding="utf-8")
        assert ElementTree.fromstring(svg).tag.endswith("svg") and "var(" not in svg
        table = (tmp_path / "é csv.csv").read_text(encoding="utf-8")
        header, *rows = csv.reader(table.splitlines())
        assert rows and all(len(row) == len(header) for row in rows)
        with pytest.raises(aw.InputError, match="exists already"):
            widget.save(tmp_path / "é csv.csv")
