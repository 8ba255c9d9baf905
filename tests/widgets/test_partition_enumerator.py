import csv
import re
import threading
from fractions import Fraction
from functools import partial
from xml.etree import ElementTree

import pytest

import aggwidgets as aw
from tests.reference import brute_force
from tests.widgets.shared import SharedChecks, click, control, keys, page_text

PartitionEnumerator = partial(aw.PartitionEnumerator, reveal="all")


class TestPartitionEnumerator(SharedChecks):
    ceilings = {"N": 12}  # noqa: RUF012

    def make(self):
        return PartitionEnumerator()


def cards(widget):
    """The labelled partitions on screen, read from the numbers on the beads and their spacing."""
    found = []
    for card in ElementTree.fromstring(widget._session.scene.picture).iter():
        if re.fullmatch(r"partition:\d+", card.get("data-key", "")):
            clusters = []
            for shape in card[-1]:
                if shape.tag.endswith("rect"):
                    clusters.append([])
                elif shape.tag.endswith("text"):
                    clusters[-1].append(int(shape.text))
            found.append(frozenset(map(frozenset, clusters)))
    return found


def lit_term(widget):
    formula = ElementTree.fromstring(f"<div>{widget._session.scene.formula}</div>")
    return "".join(formula[0].find(".//*[@class='aw-lit']").itertext())


def next_page(widget, kind):
    click(widget, next(key for key in keys(widget) if re.fullmatch(rf"{kind}:\d+:next", key)))


def test_the_ways_to_six_monomers_in_three_clusters_add_up_to_the_choices_of_three_pairs():
    w = PartitionEnumerator(N=6, k=3)
    assert {state.sizes: W for state, W in w.result.items()} == {
        (4, 1, 1): 270,
        (3, 2, 1): 540,
        (2, 2, 2): 90,
    }
    assert f"Z = {15 * 10 * 6}" in page_text(w)


def test_clicking_a_state_lights_its_term_of_the_bell_polynomial():
    w = PartitionEnumerator()
    terms = []
    for i, state in enumerate(aw.states(6, 3)):
        click(w, f"state:{i}")
        assert w.state == state
        terms.append(lit_term(w))
    assert terms == ["15ω4ω12", "60ω3ω2ω1", "15ω23"]


def test_sizes_2_2_1_give_30_by_eq_9_and_15_partitions():
    w = PartitionEnumerator(state=[2, 2, 1])
    assert (w.N, w.k) == (5, 3) and len(set(cards(w))) == 15
    assert "30 ÷ 2 = 15" in page_text(w)
    w.state = [3, 2]
    assert len(set(cards(w))) == 10 and "nothing to swap" in page_text(w)


def test_turning_the_pages_shows_every_partition_once():
    w, seen = PartitionEnumerator(state=[3, 2, 1]), []
    while not seen or w.partition:
        seen += cards(w)
        next_page(w, "partition")
    assert len(seen) == len(set(seen)) == 60
    assert all(sorted(map(len, partition)) == [1, 2, 3] for partition in seen)
    assert all(frozenset().union(*partition) == set(range(1, 7)) for partition in seen)


def test_turning_the_pages_shows_every_state_once():
    w, seen = PartitionEnumerator(14, 4), []
    for _ in range(4):
        seen += [key for key in keys(w) if re.fullmatch(r"state:\d+", key)]
        next_page(w, "state")
    assert seen == [f"state:{i}" for i in range(23)] and w.state == aw.states(14, 4)[0]


def test_a_partition_past_2_to_the_53_is_reached_by_typing_and_keeps_every_digit():
    sizes, place = [6, 5, 5, 4, 4, 3, 2, 1], 2**60 + 1
    w = PartitionEnumerator(state=sizes)
    control(w, "Partition").value = str(place + 1)
    assert w.partition == place and control(w, "Partition").value == f"{place + 1:,}"
    assert frozenset(map(frozenset, aw.partitions(sizes)[place])) in cards(w)


def test_the_saved_probabilities_are_the_true_ones_for_the_additive_kernel(tmp_path):
    w = PartitionEnumerator(9, 3, "additive")
    w.save(tmp_path / "states.csv")
    rows = csv.DictReader((tmp_path / "states.csv").read_text(encoding="utf-8").splitlines())
    saved = {tuple(map(int, row["sizes"].split())): row for row in rows}
    truth = brute_force(lambda s, g: s + g, [1] * 9, 6)
    assert {sizes: float(row["P"]) for sizes, row in saved.items()} == {
        sizes: float(P) for sizes, P in truth.items()
    }
    assert all(Fraction(r["W_p"]) * int(r["W_t"]) == Fraction(r["W"]) for r in saved.values())
    assert "is the true probability" in page_text(w)
    w.kernel = "product"
    assert "only approximates" in page_text(w)


def test_n_k_and_the_state_follow_each_other():
    w = PartitionEnumerator(10, 7, partition=5)
    assert w.partition == 5
    control(w, "monomers N").value = 4
    assert (w.k, w.state.sizes, w.partition) == (4, (1, 1, 1, 1), 0)
    w.state = [9, 9, 2, 2, 2]
    assert (control(w, "monomers N").value, control(w, "clusters k").value) == (24, 5)
    w.kernel = "product"
    assert w.state.sizes == (9, 9, 2, 2, 2) and w.state in w.result
    w.state = [20, 11]
    assert "between 1 and 30" in w.message and w.N == 24
    assert PartitionEnumerator(N=2).k == 2


def test_a_kernel_that_cannot_reach_k_keeps_the_last_picture_and_its_clicks():
    w = PartitionEnumerator()
    before = w.result
    w.kernel = "(s-g)^2"
    w.k = 5
    assert "never get down to k = 5" in w.message and w.result == before
    click(w, "state:2")
    w.kernel = "constant"
    assert w.message == "" and w.state.sizes == (2, 2, 2)


@pytest.mark.parametrize("name", ["continuum", "(sg)^-6"])
@pytest.mark.parametrize(("N", "k"), [(1, 1), (30, 1), (30, 28), (30, 30)])
def test_the_beads_fit_in_the_picture_at_the_edges_of_the_range(N, k, name):
    w = PartitionEnumerator(N, k, name)
    beads = re.findall(r'<circle cx="([\d.]+)" cy="0" r="([\d.]+)"', w._session.scene.picture)
    assert len(beads) >= 2 * N and all(float(x) + float(r) + 6 < 640 for x, r in beads)
    assert w.message == "" and "\\" not in page_text(w)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"N": 31}, "N = 31"),
        ({"N": 4, "k": 5}, "k = 5"),
        ({"N": 6, "state": [2, 2, 1]}, "has N = 5"),
        ({"state": []}, "between 1 and 30"),
        ({"partition": 15}, "from 0 to 14"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(aw.InputError, match=words):
        PartitionEnumerator(**arguments)


def test_random_always_moves_to_another_state():
    w = PartitionEnumerator()
    seen = [w.state]
    for _ in range(40):
        click(w, "random")
        assert w.state != seen[-1]
        seen.append(w.state)
    assert set(seen) == set(w.result)


def test_a_slow_kernel_leaves_the_controls_free_and_the_last_picture_up():
    may_answer = threading.Event()
    may_answer.set()
    w = PartitionEnumerator(N=1, kernel=lambda s, g: int(may_answer.wait(10)))
    may_answer.clear()
    control(w, "monomers N").value = 5
    assert list(w.result) == [aw.State([1])] and "Counting" in page_text(w)
    may_answer.set()
    w.wait(10)
    assert w.result == {aw.State([5]): 180}
