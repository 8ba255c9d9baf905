"""What in_node.mjs does, in this Python, less the libraries and the threads that a browser lacks.

python -m tests.book.in_cpython COURSE < requests.json > replies.json
"""

import json
import os
import sys
import time

ABSENT = ["numba", "scipy", "matplotlib", "psutil", "resvg_py", "PIL", "pandas"]


def main():
    sys.modules.update(dict.fromkeys(ABSENT))
    os.environ.update(AGGWIDGETS_WITHOUT="threads", AGGWIDGETS_PROGRESS="on")
    from aggwidgets.book.live._browser import start

    messages, replies = [], []
    handle = start(lambda text, _: messages.append(json.loads(text)), [], None, sys.argv[1])
    for number, request in enumerate(json.load(sys.stdin)):
        messages.clear()
        began = time.perf_counter()
        handle(json.dumps({**request, "id": number}), [])
        outputs = [message for message in messages if message["type"] == "output"]
        replies.append({**messages[-1], "outputs": outputs, "seconds": time.perf_counter() - began})
    json.dump(replies, sys.stdout)


if __name__ == "__main__":
    main()
