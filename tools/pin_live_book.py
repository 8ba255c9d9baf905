"""Fill in the files and digests of the live book's pins, after a version there has been changed.

python -m tools.pin_live_book
"""

import json
import tempfile
from pathlib import Path

from aggwidgets.book.live._fetch import PINS, digest_of, download, pins


def main() -> None:
    releases = []
    for pin in pins().values():
        if pin.version not in pin.file:
            with tempfile.TemporaryDirectory() as scratch:
                download([pin], Path(scratch))
                (path,) = Path(scratch).iterdir()
                pin = pin._replace(file=path.name, sha256=digest_of(path) or "")
        releases.append(f"  {json.dumps(pin._asdict())}")
    opening = PINS.read_text(encoding="utf-8").partition("[")[0]
    PINS.write_text(opening + "[\n" + ",\n".join(releases) + "\n]}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
