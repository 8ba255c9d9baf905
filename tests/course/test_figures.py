"""Each figure shows what its caption claims. Simulations are seeded, with stated error bounds."""

import base64
import csv
import io
from functools import cache
from math import factorial, prod
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
from PIL import Image

import aggwidgets as aw
from aggwidgets import closed_forms
from aggwidgets.course import figures
from aggwidgets.course.figures._saving import save_all
from aggwidgets.inference._example import simulated_example
from tests.reference import reference_files

RUNS = {6: 400, 7: 20_000, 8: 20_000, 9: 10_000, 12: 2000, 13: 2000, 14: 2000, 15: 20_000}
IN_REVIEW = {6: 10**4, 7: 10**6, 8: 10**6, 9: 10**6, 12: 10**4, 13: 10**4, 14: 10**4, 15: 10**5}


@cache
def figure(number):
    make = getattr(figures, f"figure_{number}")
    return make(RUNS[number]) if number in RUNS else make()


def drawn_words(made):
    return " ".join("".join(text.itertext()) for text in fromstring(made.svg).findall(".//{*}text"))


def worst_z(one):
    """The theory's largest miss in standard errors, over the sizes met 25 times or more."""
    common = one.theory.mean * one.simulated.runs >= 25
    errors = one.theory.std[common] / np.sqrt(one.simulated.runs)
    return (np.abs(one.theory.mean - one.simulated.mean)[common] / errors).max()


def misplaced(one, other):
    """The share of the clusters that two results put at different sizes."""
    return np.abs(one.mean - other.mean).sum() / (2 * one.k)


def questions(made):
    return [(one.theory.kernel.name, one.theory.N, one.theory.t) for one in made.data.values()]


def test_fig_3_has_the_ten_partitions_and_the_state_of_its_caption():
    ways, state = figure(3).data["a"], figure(3).data["b"]
    assert len({frozenset(way[1]) for way in ways}) == len(ways) == 10
    assert all(sorted(three + two) == [1, 2, 3, 4, 5] and len(two) == 2 for three, two in ways)
    assert [state.counts[g] for g in range(1, 11)] == [2, 1, 2, 0, 0, 0, 0, 0, 0, 0]
    assert "cluster 5" in drawn_words(figure(3)) and "n3 = 2" in drawn_words(figure(3))


def test_fig_4_has_eighteen_paths_and_the_tree_of_the_bold_one():
    data = figure(4).data
    assert len({h.path for h in data["b"]}) == factorial(4) * factorial(3) // 2**3 == 18
    assert data["a"] == data["c"] and data["c"] in data["b"]


def test_fig_5_has_ten_orderings_not_the_420_of_eq_16():
    every, drawn = figure(5).data["a"], figure(5).data["b"]
    assert len(set(every)) == factorial(5) // prod(map(factorial, (2, 3))) == 10
    assert all(sorted(ordering) == [0, 0, 1, 1, 1] for ordering in every)
    assert len(set(drawn) & set(every)) == 2 and "420" in figure(5).caption


def test_fig_6_is_normalised_and_eq_37_holds_only_where_few_clusters_are_left():
    a, b = figure(6).data["a"], figure(6).data["b"]
    np.testing.assert_allclose(
        a["exact"], aw.solve("constant", 100, 20).distribution(2), atol=1e-12
    )
    assert (len(a["exact"]), len(b["exact"])) == (81, 601)
    assert np.arange(601) @ b["exact"] == pytest.approx(closed_forms.constant_mean(10**5, 600, 5))
    for P in (a, b):
        assert [p.sum() for p in P.values()] == pytest.approx([1, 1, 1])
        # Kolmogorov's bound at the level 0.001.
        assert np.abs(np.cumsum(P["exact"] - P["simulated"])).max() < 1.95 / np.sqrt(RUNS[6])
    assert np.abs(b["exact"] - b["approximate"]).sum() / 2 < 0.01
    assert np.abs(a["exact"] - a["approximate"]).sum() / 2 > 0.5
    assert "36,777 in (a) and 32.9 in (b)" in figure(6).caption


def test_fig_7_theory_is_exact_and_smoluchowski_misses_late():
    assert questions(figure(7)) == [("constant", 100, 60), ("constant", 100, 96)]
    for one in figure(7).data.values():
        k = one.theory.k
        assert one.theory.mean[3] == pytest.approx(closed_forms.constant_mean(100, k, 3))
        assert one.theory.is_exact and worst_z(one) < 4.5
        np.testing.assert_allclose(one.simulated.std[1:9], one.theory.std[1:9], rtol=0.05)
    early, late = figure(7).data.values()
    assert misplaced(early.theory, early.smoluchowski) < 0.01
    assert misplaced(late.theory, late.smoluchowski) > 0.05
    assert all(late.simulated.distribution(s)[0] > 0.8 for s in range(1, 101))


def test_fig_8_is_exact_for_the_additive_kernel_and_poor_past_the_gel_point():
    times = {"product": (40, 90), "additive": (60, 96), "linear_chain": (60, 96)}
    assert questions(figure(8)) == [(K, 100, t) for K in times for t in times[K]]
    a, b, c, d, e, f = figure(8).data.values()
    assert worst_z(c) < 4.5 and worst_z(d) < 4.5
    assert misplaced(a.theory, a.simulated) < 0.005 and misplaced(b.theory, b.simulated) > 0.1
    assert worst_z(e) > 10 and misplaced(e.theory, e.simulated) < 0.05
    assert e.smoluchowski is None and f.smoluchowski is None
    assert [one.inert_gel is not None for one in (a, b, c, d)] == [False, True, False, False]


def test_fig_9_theory_beats_smoluchowski_until_the_gel_whose_size_it_spreads_too_widely():
    kernels = ("constant", "additive", "product")
    assert questions(figure(9)) == [(K, 100, t) for K in kernels for t in (10, 50, 90)]
    for kernel in kernels[:2]:
        assert all(worst_z(figure(9).data[kernel, t]) < 4.5 for t in (10, 50, 90))
        late = figure(9).data[kernel, 90]
        assert misplaced(late.simulated, late.smoluchowski) > 2 * misplaced(
            late.simulated, late.theory
        )
    gel = figure(9).data["product", 90]
    assert gel.theory.mean[51:].sum() > 0.9 and gel.simulated.mean[51:].sum() > 0.99
    assert gel.theory.mean[51:80].sum() > 10 * gel.simulated.mean[51:80].sum()
    # The gel eats the middle sizes, as in Flory's solution. An inert gel would leave them.
    true, flory, inert = (
        r.mean[5:51].sum() for r in (gel.simulated, gel.smoluchowski, gel.inert_gel)
    )
    assert true < 3 * flory and inert > 5 * true


def test_fig_10_says_that_it_is_simulated_and_most_counts_are_within_one_sigma():
    data, inside = figure(10).data, []
    assert list(data) == [83, 95, 107, 117]
    assert [panel["state"] for panel in data.values()] == simulated_example()
    for panel in data.values():
        state, theory = panel["state"], panel["theory"]
        assert theory.mean[2] == pytest.approx(closed_forms.linear_chain_mean(138, state.k, 2))
        sizes = range(1, max(state.sizes) + 1)
        inside += [abs(state.counts[s] - theory.mean[s]) <= theory.std[s] for s in sizes]
    assert 0.6 < np.mean(inside) < 1
    assert "Simulated data, not the experiment's" in drawn_words(figure(10))


@pytest.mark.parametrize(
    ("family", "far_end"),
    [("condensation", "product"), ("constant_additive", "additive"), ("linear_chain", None)],
)
def test_fig_11_each_family_leads_to_the_constant_kernel(family, far_end):
    data = figure(11).data
    branch = [result for key, result in data.items() if key[0] == family]
    distances = [misplaced(result, data["constant"]) for result in branch]
    assert len(branch) == 4 and distances == sorted(distances, reverse=True)
    assert distances[-1] < 0.02 < 0.1 < distances[0]
    assert all(result.is_exact == (family == "constant_additive") for result in branch)
    if far_end:
        np.testing.assert_allclose(branch[0].mean, aw.predict(far_end, 100, 70).mean, rtol=1e-9)


def test_fig_12_follows_the_simulation_and_is_the_authors_theory():
    assert questions(figure(12)) == [("planetesimal", 500, t) for t in (250, 380, 475)]
    authors = next(file for file in reference_files("theory") if file.kernel == "planetesimal")
    np.testing.assert_allclose(figure(12).data[0.95].theory.mean, authors.mean, rtol=1e-9)
    for one in figure(12).data.values():
        # The area under the curve, which the largest bodies decide.
        theory, simulated = (np.arange(501) ** 2 @ r.mean for r in (one.theory, one.simulated))
        assert theory == pytest.approx(simulated, rel=0.1)


def test_fig_13_follows_the_spread_which_exceeds_the_mean_only_above_size_5():
    for one in figure(13).data.values():
        np.testing.assert_allclose(one.theory.std[1:11], one.simulated.std[1:11], rtol=0.12)
    authors = next(file for file in reference_files("theory") if file.kernel == "planetesimal")
    assert np.flatnonzero(authors.mean > authors.std).tolist() == [1, 2, 3, 4, 5]
    simulated = figure(13).data[0.95].simulated
    assert (simulated.mean > simulated.std)[1:4].all()
    assert not (simulated.mean > simulated.std)[7:].any()
    assert "only above s = 5." in figure(13).caption


def test_fig_14_is_close_but_for_the_smallest_clusters_late_on():
    kernels = ("continuum", "free_molecular")
    assert questions(figure(14)) == [(K, 500, t) for K in kernels for t in (150, 350, 475)]
    for (_, t), one in figure(14).data.items():
        if t < 475:
            assert misplaced(one.theory, one.simulated) < 0.02
        else:
            errors = np.abs(one.theory.mean - one.simulated.mean)
            assert errors.argmax() == 1 and errors[1] > 0.2 * one.simulated.mean[1]


def test_fig_15_is_exact_and_holds_only_multiples_of_the_starting_size():
    assert questions(figure(15)) == [("constant", 200, t) for t in (20, 40, 8, 16)]
    for (d, _), one in figure(15).data.items():
        assert one.theory.k == 200 // d - one.theory.t and worst_z(one) < 4.5
        between = np.arange(201) % d > 0
        assert not one.theory.mean[between].any() and not one.simulated.mean[between].any()


@pytest.mark.parametrize("number", RUNS)
def test_a_picture_says_its_runs_beside_the_reviews(number):
    words = drawn_words(figure(number))
    assert figure(number).runs == RUNS[number] and f"has {RUNS[number]:,} runs." in words
    assert f"The review has {IN_REVIEW[number]:,} runs." in words


@pytest.mark.parametrize("number", RUNS)
def test_a_single_run_can_be_drawn(number):
    made = getattr(figures, f"figure_{number}")(1)
    assert "has 1 run." in drawn_words(made) and b"nan" not in made.svg


def test_the_default_is_the_reviews_runs():
    made = figures.figure_15()
    assert made.data[4, 0.4].simulated.runs == 10**5 and "as in the review" in made.caption


def test_a_seed_repeats_a_figure():
    one, same, other = (figures.figure_15(50, seed=seed).svg for seed in (1, 1, 2))
    assert one == same != other


@pytest.mark.parametrize(("name", "value"), [("runs", 0), ("runs", "many"), ("seed", -1)])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(aw.InputError, match=f"^{name} = "):
        figures.figure_7(**{name: value})


def test_a_notebook_gets_a_sharp_picture_of_modest_size():
    bundle, metadata = figure(8)._repr_mimebundle_()  # The tallest.
    image = Image.open(io.BytesIO(base64.b64decode(bundle["image/png"])))
    assert image.width == 2 * metadata["image/png"]["width"] and len(bundle["image/png"]) < 250_000
    assert "After Fig. 8" in bundle["text/plain"] and "Eq." not in bundle["text/plain"]


def test_saving_writes_the_pictures_and_their_numbers(tmp_path):
    paths = list(save_all(tmp_path / "new", runs=30, only=["Fig. 15", "ii", 15]))
    names = ["figure_15.png", "figure_15.svg", "figure_15.csv", "table_2.md"]
    assert [path.name for path in paths] == names
    assert Image.open(paths[0]).format == "PNG"
    assert paths[3].read_text(encoding="utf-8") == figures.table_2().markdown
    first = next(csv.DictReader(paths[2].read_text(encoding="utf-8").splitlines()))
    one = figures.figure_15(30).data[4, 0.4]
    assert (first["s"], first["runs"]) == ("4", "30")
    assert float(first["theory_mean"]) == one.theory.mean[4]
    assert float(first["simulated_mean"]) == one.simulated.mean[4]


def test_saving_overwrites_nothing_unless_told_to(tmp_path):
    mine = tmp_path / "table_2.md"
    mine.write_text("mine", encoding="utf-8")
    with pytest.raises(aw.InputError, match="--force"):
        save_all(tmp_path, only=["I", "II"])
    with pytest.raises(aw.InputError, match="is a file"):
        save_all(mine)
    assert list(tmp_path.iterdir()) == [mine] and mine.read_text(encoding="utf-8") == "mine"
    assert list(save_all(tmp_path, only=["table_2"], overwrite=True)) == [mine]
    assert "Table II" in mine.read_text(encoding="utf-8")


@pytest.mark.parametrize("item", [2, 16, "IV", "table_4", "seven"])
def test_asking_for_a_figure_that_is_not_made_lists_those_that_are(tmp_path, item):
    with pytest.raises(aw.InputError, match="from 3 to 15"):
        save_all(tmp_path / "new", only=[3, item])
    assert not list(tmp_path.iterdir())
