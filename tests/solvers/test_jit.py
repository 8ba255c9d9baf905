import subprocess
import sys

LOOP = """
from aggwidgets.solvers._jit import jit
from constant import STEP

@jit()
def loop():
    return STEP

print(loop(), sum(loop.stats.cache_hits.values()))
"""


def test_a_loop_is_cached_until_a_file_beside_it_changes(tmp_path):
    def value_and_hits():
        return subprocess.check_output([sys.executable, "-B", tmp_path / "loop.py"]).split()

    (tmp_path / "loop.py").write_text(LOOP, encoding="utf-8")
    (tmp_path / "constant.py").write_text("STEP = 1", encoding="utf-8")
    assert value_and_hits() == [b"1", b"0"]
    assert value_and_hits() == [b"1", b"1"]
    (tmp_path / "constant.py").write_text("STEP = 2", encoding="utf-8")
    assert value_and_hits() == [b"2", b"0"]
