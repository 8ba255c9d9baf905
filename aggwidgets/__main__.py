"""`python -m aggwidgets`, for when the `aggwidgets` command isn't on the PATH."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
