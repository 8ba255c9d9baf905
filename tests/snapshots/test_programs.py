"""What simulation and tracking programs write is read rightly, or refused with advice that is."""

import re

import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

import aggwidgets as aw
from tests.snapshots.shared import BOTH, EARLY, FILES, LATE, ONE, advised, offers_in, quietly, read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def text_of(name):
    return (FILES / name).read_text(encoding="utf-8")


SERIES = {
    "imitated/header-in-each-block.dat": [1, 3],
    "imitated/time-then-sizes.dat": [1000, 3000],
    "imitated/lammps.dump": [1000, 3000],
    **{f"imitated/lammps-{name}.txt": [1000, 3000] for name in ("vector", "histogram", "chunks")},
    **{f"lammps/{name}.dump": [1000, 2000] for name in ("labels", "many-columns")},
    **{
        f"lammps/{name}.txt": [1000, 2000]
        for name in ("vector", "vector-many", "vector-uncompressed", "chunks",
                     "chunks-uncompressed", "histo", "histo-edge", "histo-fine", "histo-from-zero",
                     "histo-running")
    },
    "ovito/clusters.txt": [None, None],
    "ovito/particles.xyz": [None, None],
    "ovito/particles.dump": [1000, 3000],
    "trackpy/clustered.csv": [0, 1],
}  # fmt: skip
IN_BLOCKS = [name for name in SERIES if re.search("lammps|header-in|particles", name)]


@pytest.mark.parametrize("name", SERIES)
def test_a_series_needs_no_argument(name):
    states = read(FILES / name)
    assert (states, [state.time for state in states]) == (BOTH, SERIES[name])


@pytest.mark.parametrize("name", [*IN_BLOCKS, "ovito/clusters.txt", "trackpy/clustered.csv"])
def test_pooled_snapshots_keep_their_own_clusters(name):
    assert read(FILES / name, time=False) == [aw.State(EARLY + LATE)]


@pytest.mark.parametrize(
    "name",
    ["imitated/row-per-particle.csv", "imitated/particle-sizes-only.csv", "imitated/series.csv",
     "gromacs/histo-one.xvg", "freud/sizes.txt"],
)  # fmt: skip
def test_one_snapshot_needs_no_argument(name):
    assert read(FILES / name) == ONE


@pytest.mark.parametrize("name", ["imitated/unique-rows.txt", "freud/labels.txt"])
def test_a_guess_is_warned_of_with_the_arguments_that_confirm_it(name):
    with pytest.warns(UserWarning, match="to confirm") as caught:
        assert read(FILES / name) == ONE
    arguments, _ = offers_in(caught[0].message)[0]
    assert read(FILES / name, **arguments) == ONE


@pytest.mark.parametrize(
    ("name", "expected", "readings"),
    [
        ("imitated/value-counts-old.csv", ONE, 2),
        ("lammps/chunks.dump", BOTH, 1),
        ("lammps/sizes.dump", BOTH, 1),
        ("lammps/histo-atoms.txt", BOTH, 1),
        ("lammps/histo-labels.txt", BOTH, 1),
    ],
)
def test_the_first_advice_gives_the_right_reading(name, expected, readings):
    found = advised(FILES / name)
    assert (found[0], len(found)) == (expected, readings)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        *((name, "has no sizes") for name in (
            "imitated/lammps-summary.txt", "imitated/largest-cluster.xvg", "lammps/scalar.txt",
            "gromacs/maxclust.xvg", "gromacs/nclust.xvg", "gromacs/avclust.xvg",
            "ovito/attributes.txt")),
        ("imitated/cluster-sizes.xpm", "XPM.*GROMACS.*-hc"),
        ("gromacs/csize.xpm", "XPM.*GROMACS.*-hc"),
        ("gromacs/histo-clust.xvg", "averages over time.*-b and -e"),
        *((f"lammps/histo-{name}.txt", "don't cover") for name in ("short", "end", "extra")),
        ("lammps/histo-wide.txt", "more than one size"),
        ("lammps/histo-rg.txt", "aren't numbers of monomers"),
        ("lammps/vector-rg.txt", "whole numbers"),
        ("lammps/chunks-bins.txt", "bins of space"),
        ("lammps/positions.dump", "compute cluster/atom"),
        ("lammps/neighbours.dump", "compute cluster/atom"),
        ("trackpy/located.csv", "trackpy.cluster"),
        ("fractions.csv", "counts are needed"),
    ],
)  # fmt: skip
def test_a_file_without_the_sizes_says_what_to_save_and_offers_no_reading(name, message):
    with pytest.raises(aw.InputError, match=message) as refusal:
        read(FILES / name)
    assert offers_in(refusal.value) == []


def test_cellprofilers_count_of_children_is_no_count_of_clusters():
    path = FILES / "imitated/objects-with-children.csv"
    with pytest.raises(aw.InputError, match=r"AreaShape_Area.*unit="):
        read(path)
    assert read(path, unit=25) == read(path, size="AreaShape_Area", unit=25) == ONE


def test_atoms_outside_the_group_are_no_cluster():
    with pytest.warns(UserWarning, match="8 rows have 0"):
        assert [state.N for state in read(FILES / "lammps/one-group.dump")] == [30, 30]


def test_labels_given_as_sizes_are_noticed():
    assert advised(FILES / "lammps/labels.dump", size="c_1") == [BOTH]
    with pytest.raises(aw.InputError, match="each block is a snapshot"):
        read(FILES / "lammps/vector.txt", time=0, size=1)


@pytest.mark.parametrize("name", IN_BLOCKS)
def test_a_lost_or_doubled_row_is_noticed(name):
    lines = text_of(name).rstrip().split("\n")
    for broken in (
        lines[:-1],
        lines[:-3] + lines[-2:],
        lines[:16] + lines[17:],
        lines[:17] + lines[16:],
    ):
        with pytest.raises(aw.InputError, match=r"[Ll]ine \d+"):
            read("\n".join(broken))


@pytest.mark.parametrize("name", IN_BLOCKS)
@pytest.mark.parametrize("gap", ["\t", ",", ";"])
def test_a_file_that_a_spreadsheet_has_saved_reads_the_same(name, gap):
    assert read("\r\n".join(gap.join(row.split()) for row in text_of(name).split("\n"))) == BOTH


@pytest.mark.parametrize("name", ["vector", "vector-many", "chunks", "histo"])
@pytest.mark.parametrize("titles", ["", "# my run\n# step rows\n# i a\n"])
def test_a_fixs_file_is_known_without_its_own_titles(name, titles):
    assert read(titles + text_of(f"lammps/{name}.txt").split("\n", 3)[3]) == BOTH


def test_a_timestep_that_comes_twice_is_never_pooled():
    text = text_of("lammps/vector.txt")
    assert read(text + text[text.index("2000 7") :]) == BOTH
    assert advised(text.replace("2000 7", "1000 7")) == [BOTH]


def test_a_histogram_saved_as_a_vector_is_not_taken_for_sizes():
    text = "# Time-averaged data for fix h\n# TimeStep Number-of-rows\n# Row f_h[2]\n"
    for time, state in zip((10, 20), BOTH, strict=True):
        text += f"{time} 12\n" + "".join(f"{s} {state.counts[s]}\n" for s in range(1, 13))
    assert advised(text) == [BOTH]


def test_stated_totals_are_checked():
    with pytest.raises(aw.InputError, match="total of 35"):
        read(text_of("lammps/chunks.txt").replace("1000 17 34", "1000 17 35"))
    with pytest.warns(UserWarning, match="the lattice has 35"):
        read(text_of("imitated/header-in-each-block.dat").replace("= 34", "= 35"))
    with pytest.warns(UserWarning, match="announces 18 rows, but 17"):
        read(text_of("cluster-list.txt").replace("(17", "(18"))
    with pytest.warns(UserWarning, match="speaks of 4 clusters"):
        read("Number of clusters: 4\nsize\n1\n1\n2")


NAMES = sorted(str(path.relative_to(FILES)) for path in FILES.glob("*/*"))
PIECES = ["", "0", "-1", "1e999", "nan", "9" * 30, "0.5", "x", "#", "\n", '"', ",", "ITEM: ATOMS"]
ARGUMENTS = st.dictionaries(
    st.sampled_from(["size", "count", "time", "label"]),
    st.sampled_from([0, 1, 2, False, "all", "rows", "columns", "blocks", "particles", "row 1"]),
    max_size=2,
)


@seed(1)
@given(st.sampled_from(NAMES), st.data(), ARGUMENTS)
def test_any_damage_and_any_arguments_give_states_or_a_message(name, data, arguments):
    pieces = re.split(r"([\s,]+)", text_of(name))
    for _ in range(data.draw(st.integers(0, 3))):
        start = data.draw(st.integers(0, len(pieces)))
        length = data.draw(st.sampled_from([1, 1, 1, 2, 10, 10_000]))
        pieces[start : start + length] = [data.draw(st.sampled_from(PIECES))]
    try:
        states = quietly("".join(pieces), **arguments)
    except aw.InputError as error:
        assert len(str(error)) < 800
    else:
        assert states and all(state.k > 0 for state in states)
