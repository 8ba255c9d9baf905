"""A job behaves alike on a thread, on an event loop, and driven by whoever waits for it."""

import asyncio
import itertools
import sys
import threading
import time

import pytest

from aggwidgets._host import Job, _jobs, finish


def summing(n):
    total = 0
    for i in range(n):
        total += i
        yield i + 1, n
    return total


def endless(log):
    try:
        for i in itertools.count():
            log.append(i)
            time.sleep(0.001)
            yield 1, 2
    finally:
        log.append("closed")


@pytest.mark.parametrize("work", [lambda _: summing(5), lambda _: 10])
def test_sliced_and_plain_work_give_their_value_and_end_once(engine, work):
    ends = []
    job = Job(work, on_end=lambda: ends.append((job.ended, job.value)))
    job.start(delay=1000)  # Whoever waits doesn't wait for the delay.
    assert job.wait() and job.wait()
    job.cancel()
    assert ends == [(True, 10)] and not job.cancelled


def test_an_error_is_kept(engine):
    job = Job(lambda _: 1 / 0)
    job.start()
    assert job.wait() and isinstance(job.error, ZeroDivisionError) and job.value is None


def test_a_cancelled_job_stops_and_cleans_up(engine):
    log = []
    job = Job(lambda _: endless(log))
    job.start()
    while not log:
        assert not job.wait(0.01)
    job.cancel()
    assert job.wait() and job.cancelled and job.value is None and log[-1] == "closed"


def test_plain_work_is_cancelled_where_it_reports(engine, monkeypatch):
    def work(report):
        while True:
            report(1, 4)

    monkeypatch.setattr(_jobs, "PROGRESS_SECONDS", 0)
    job = Job(work, on_progress=lambda: job.cancel())
    job.start()
    assert job.wait() and job.share == 0.25 and job.error is None


def test_without_threads_a_job_gives_way_to_the_event_loop(without):
    async def main():
        log, threads = [], threading.active_count()
        long, short = Job(lambda _: endless(log)), Job(lambda _: summing(5))
        long.start()
        short.start()
        assert not log
        while not short.ended or len(log) < 50:
            await asyncio.sleep(0)
        assert threading.active_count() <= threads
        long.cancel()
        slices = len(log)
        while not long.ended:
            await asyncio.sleep(0)
        return short.value, log[slices:]

    without("threads")
    assert asyncio.run(main()) == (10, ["closed"])


def test_ctrl_c_while_waiting_ends_the_job(without):
    def work(_):
        yield 0, 1
        raise KeyboardInterrupt

    without("threads")
    job = Job(work)
    with pytest.raises(KeyboardInterrupt):
        job.wait()
    assert job.ended and job.cancelled


def test_in_colab_a_job_is_done_when_it_has_started(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", sys)
    job = Job(lambda _: threading.current_thread())
    job.start(delay=1000)
    assert job.value is threading.current_thread()


def test_finish_reports_each_slice():
    seen = []
    assert finish(summing(3), lambda *progress: seen.append(progress)) == 3
    assert seen == [(1, 3), (2, 3), (3, 3)]
