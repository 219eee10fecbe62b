"""Runs network jobs side by side for a caller that simply waits, with progress and cancelling."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from workbench.errors import CANCELLED, Refusal
from workbench.sources.settings import Settings
from workbench.sources.web import Web

T = TypeVar("T")

_TICK = 0.05


def run_jobs(
    jobs: Sequence[tuple[str, Callable[[Web], Awaitable[T]]]],
    settings: Settings,
    progress: Callable[[int, int, str], None],
    cancelled: Callable[[], bool],
) -> list[T]:
    """Each job's result, in order. Jobs come with a label; progress counts the finished ones."""
    done, reported = 0, 0.0

    def report(text: str) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _TICK:
            reported = time.monotonic()
            progress(done, len(jobs), text)

    async def run_all() -> list[T]:
        web = Web(settings, report)
        # Requests have their own limit; this one bounds the open files of jobs that are waiting.
        running = asyncio.Semaphore(settings.parallel * 2)

        async def run_one(label: str, job: Callable[[Web], Awaitable[T]]) -> T:
            nonlocal done
            async with running:
                result = await job(web)
            done += 1
            progress(done, len(jobs), label)
            return result

        progress(0, len(jobs), jobs[0][0])
        tasks = [asyncio.create_task(run_one(*job)) for job in jobs]
        everything = asyncio.gather(*tasks)
        try:
            while not everything.done():
                if cancelled():
                    raise Refusal(CANCELLED, "downloading was cancelled")
                await asyncio.wait([everything], timeout=_TICK)
            return everything.result()
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(everything, *tasks, return_exceptions=True)
            await web.close()

    if not _in_event_loop():
        return asyncio.run(run_all())
    with ThreadPoolExecutor(1) as elsewhere:
        return elsewhere.submit(asyncio.run, run_all()).result()


def _in_event_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
