"""The core runs with no Numba, psutil, resvg, SciPy, matplotlib, Pillow or threads."""

import json
import subprocess
import sys

import numpy as np
import pytest

import aggwidgets as aw
from tests.host import core_work

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def outcomes():
    done = subprocess.run([sys.executable, core_work.__file__], capture_output=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, b"")
    return {line["case"]: line for line in map(json.loads, done.stdout.splitlines())}


@pytest.mark.parametrize("case", [*core_work.NUMBERS, *core_work.CHECKS])
def test_it_works_and_gives_the_numbers_of_a_normal_install(outcomes, case):
    outcome = outcomes[case.__name__]
    assert "error" not in outcome, outcome["error"]
    if case in core_work.NUMBERS:
        expected = [float(x) for x in case(aw)]
        np.testing.assert_allclose(outcome["numbers"], expected, core_work.NUMBERS[case], 1e-12)
