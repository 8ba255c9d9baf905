"""What a file can't show is said, advice has been tried, and separate samples stay apart."""

import random
import re

import numpy as np
import pytest

import aggwidgets as aw
from tests.snapshots.shared import BOTH, EARLY, FILES, LATE, ONE, advised, offers_in, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
AWKWARD = FILES / "awkward"


def lines(rows, gap=" "):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def dump(name, *frames):
    return "".join(
        f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(labels)}\nITEM: ATOMS id {name}\n"
        + lines(enumerate(labels, 1))
        for step, labels in enumerate(frames)
    )


def histo(*blocks):
    text = "# Histogrammed data for fix h\n# TimeStep Number-of-bins\n# Bin Coord Count\n"
    for step, sizes in enumerate(blocks):
        text += f"{step} 12 {len(sizes)} 0 {min(sizes)} {max(sizes)}\n"
        text += lines((s, s, sizes.count(s)) for s in range(1, 13))
    return text


@pytest.mark.parametrize("name", ["ovito-default.txt", "ovito-lattice.txt"])
def test_a_title_with_a_word_for_each_column_is_no_header(name):
    text = (AWKWARD / name).read_text(encoding="utf-8")
    assert read(text) == read(text.replace("(17 particles):", "of particles counted")) == ONE


def test_rounded_labels_are_refused_under_any_name():
    text = (AWKWARD / "rounded-labels.dump").read_text(encoding="utf-8")
    for name in ("c_cluster", "c_1"):
        with pytest.raises(aw.InputError, match=r"rounded to six digits.*dump_modify"):
            read(text.replace("c_cluster", name))
    assert read("cluster_id\n1.000001e+06\n1.000001e+06\n1.000002e+06") == [aw.State([2, 1])]


def test_atoms_with_no_bond_are_monomers_and_both_readings_are_named():
    for source, expected in [
        (AWKWARD / "fragments.dump", ONE),
        (dump("c_1", [0, 0, 3, 3], [0, 2, 2, 2]), [aw.State([2, 1, 1]), aw.State([3, 1])]),
        (dump("c_1", [0, 0, 3, 3]), [aw.State([2])]),
    ]:
        with pytest.warns(UserWarning, match="gives 0 both|rows have 0") as caught:
            assert read(source) == expected
        assert re.search("outside the group.*monomers.*single yes", str(caught[-1].message))


@pytest.mark.parametrize(
    "source",
    [
        AWKWARD / "ragged-with-labels.csv",
        AWKWARD / "size-then-members.dat",
        AWKWARD / "key-value-blocks.csv",
        AWKWARD / "largest-masses.csv",
        AWKWARD / "positions.txt",
        "Nothing but words.",
        '{\n"a": 1,\n"b": [2,\n3]\n}',
        "x,y\n1.5,2\n3,4.5",
        "1\n-2\n3",
    ],
)
def test_an_unknown_file_gets_no_advice_but_a_table_to_save_that_reads(source):
    with pytest.raises(aw.InputError) as refusal:
        read(source)
    _, table = str(refusal.value).split("two columns:\n")
    assert offers_in(refusal.value) == []
    assert read(table) == [aw.State({1: 9, 2: 5, 7: 1})]


def test_named_labels_before_ragged_sizes_are_never_clusters():
    with pytest.warns(UserWarning, match="mass changes"):
        states = read(AWKWARD / "ragged-with-labels.csv", size="all", time="rows")
    assert [(s.N, s.k) for s in states] == [(54, 5), (15, 3), (34, 4), (15, 6)]


def test_random_positions_seldom_draw_advice():
    draw, offered = random.Random(1), 0
    for _ in range(100):
        with pytest.raises(aw.InputError) as refusal:
            read(lines([draw.randint(1, 60), draw.randint(1, 60)] for _ in range(20)))
        offered += bool(offers_in(refusal.value))
    assert offered <= 2


def test_advice_that_needs_a_second_argument_gives_both():
    text = "size;Count A;Count B\n1;2.000;-4\n2;35;1"
    with pytest.raises(aw.InputError) as refusal:
        read(text)
    assert offers_in(refusal.value) == [
        ({"count": "Count A", "decimal": "."}, 72),
        ({"count": "Count A", "decimal": ","}, 2070),
    ]


def test_the_unit_that_is_advised_gives_the_state():
    assert advised(FILES / "particle-areas.txt") == [ONE]


def test_a_histogram_that_may_be_a_sum_says_what_was_assumed():
    assert "assumed to be one snapshot" in read(histo(EARLY, LATE)).description
    for blocks in ([EARLY + LATE], [EARLY * 2, LATE * 2]):  # With overwrite, and with Nrepeat 2.
        with pytest.warns(UserWarning, match="assumed to be one snapshot"):
            assert read(histo(*blocks))[0].N == 68
    assert read(histo(EARLY), size="Coord", count="Count") == ONE
    with pytest.raises(aw.InputError, match="ave window"):
        read(histo(EARLY, EARLY + LATE, LATE + LATE))


def test_a_whole_valued_gromacs_average_says_what_was_assumed():
    text = (FILES / "gromacs/histo-one.xvg").read_text(encoding="utf-8")
    assert "assumed" in read(text).description
    assert "assumed" not in read(text.replace("-e 1000", "-b 1000 -e 1000")).description
    for span in ("", "-b 0 -e 1000"):
        with pytest.warns(UserWarning, match="assumed to be those of one frame"):
            assert read(text.replace("-e 1000", span)) == ONE


def test_ovitos_label_0_says_what_was_assumed():
    assert "assumed to be one cluster" in read(FILES / "ovito/particles.dump").description
    with pytest.warns(UserWarning, match="weren't selected"):
        read(dump("Cluster", np.repeat(range(8), [4, *LATE])))


def test_bare_labels_from_1_say_what_was_assumed():
    assert "not labels from 1" in read(np.repeat(range(1, 8), LATE)).description
    labels = np.repeat(range(1, 8), LATE[::-1])
    with pytest.warns(UserWarning, match="as was assumed") as caught:
        read(labels)
    assert read(labels, **offers_in(caught[0].message)[1][0]) == BOTH[1:]


def histograms(*leads):
    pairs = zip(leads, BOTH * len(leads), strict=False)
    return lines(((*lead, *each) for lead, state in pairs for each in state.counts.items()), ",")


@pytest.mark.parametrize(
    "text",
    [
        "sample,size,count\n" + histograms([1], [2]),
        "Run,size,count\n" + histograms(["A"], ["B"]),
        "seed,size,count\n" + histograms([7], [42]),
        "run 1,run 2\n" + lines(zip(EARLY, LATE + [""] * 10, strict=True), ","),
        "# run A\n" + lines(zip(EARLY)) + "# run B\n" + lines(zip(LATE)),
        "trial,particle,cluster\n"
        + lines(
            (
                (trial, *each)
                for trial, sizes in enumerate([EARLY, LATE])
                for each in enumerate(np.repeat(range(len(sizes)), sizes))
            ),
            ",",
        ),
    ],
)
def test_separate_samples_have_no_times_and_are_no_series(text):
    states = advised(text)[0]
    assert (states, [state.time for state in states]) == (BOTH, [None, None])
    assert len({state._sample for state in states} - {None}) == 2


@pytest.mark.parametrize("arguments", [{}, {"time": "run"}])
def test_each_sample_keeps_its_own_series(arguments):
    text = "run,time,size,count\n" + histograms("A1", "A3", "B1", "B3")
    states = read(text, **arguments)
    assert states == BOTH * 2
    assert [(s._sample, s.time) for s in states] == [("A", 1), ("A", 3), ("B", 1), ("B", 3)]
    with pytest.warns(UserWarning, match="were pooled"):
        assert read(text, time="time") == [aw.State(EARLY * 2), aw.State(LATE * 2)]


def test_frames_of_one_system_are_no_samples():
    for name in ("time", "image"):
        states = read(f"{name},size,count\n" + histograms([1], [2]), time=name)
        assert [(s._sample, s.time) for s in states] == [(None, 1), (None, 2)]


@pytest.mark.parametrize(
    ("source", "arguments", "message"),
    [
        (FILES / "lammps/vector.txt", {"label": 1}, "aren't particles"),
        (FILES / "imitated/header-in-each-block.dat", {"time": 0}, "each block is a snapshot"),
        ("size,Frequency (%)\n1,60\n2,40", {"count": "particles"}, "counts are needed"),
    ],
)
def test_arguments_that_the_file_contradicts_are_refused(source, arguments, message):
    with pytest.raises(aw.InputError, match=message):
        read(source, **arguments)
