"""The widgets' sentences at the ends of their sliders."""

import re

import pytest

import aggwidgets as aw
from tests.widgets.shared import page_text

AT_THE_ENDS = {
    "MomentPlot": {"N": 4, "t": 3, "runs": 0},
    "DistributionPlot": {"N": 4, "t": 1, "s": 3, "runs": 0},
    "ProcessPlayer": {"N": 2, "t": 1},
    "PartitionEnumerator": {"N": 1},
    "GrowthTreeExplorer": {"g": 2, "merges": [(1, 2)]},
    "StateGraph": {"N": 1},
}


@pytest.mark.parametrize("name", AT_THE_ENDS)
def test_one_of_a_thing_is_not_in_the_plural(name):
    w = getattr(aw, name)(**AT_THE_ENDS[name])
    words = f"{page_text(w)} {w._session.scene.still(1)[1]['alt']}"
    assert re.findall(r"\b1 (?:cluster|merge|monomer|state)s|one of 1 way", words) == []
