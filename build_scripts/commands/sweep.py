"""`sweep`: many runs of one model, side by side."""

import hashlib
import multiprocessing
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, as_completed
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import FmuError, InputError, MediaFmuError
from ..inputs import Source
from ..resolve.finding import Spec
from ..resolve.opening import as_file, open_model
from ..rows.feed import Feed, Progress
from ..support.cache import cached
from ..support.terminal import progress_bar
from .run import Plan, Run

_IDLE_SECONDS = 60  # after which loky's workers end


@dataclass(frozen=True)
class _Job:
    """All that a worker needs, which may be on another machine."""

    plan: Plan
    file_name: str
    archive: bytes
    key: str


def sweep(
    model: Spec,
    inputs: "Source | None" = None,
    cases: Iterable[Mapping[str, Any]] = (),
    *,
    executor: Executor | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> list[Run | Exception]:
    """Run a model once for each case, and give the results in the order of the cases.

    A case is a dict of settings, which are added to `settings`. One that fails gives its error in
    its place. `model`, `inputs` and the further keywords are those of `run`.

    The model is built once. The cases run on all cores, or on any `concurrent.futures.Executor`,
    whose workers need mediafmu but none of your files. On a terminal, a bar shows the progress,
    unless `progress` takes it: a function of a phase's name, the cases done and their total.
    """
    cases = list(cases.to_dict("records") if hasattr(cases, "to_dict") else cases)
    if not all(isinstance(case, Mapping) for case in cases):
        raise InputError('cases must be a list of dicts, such as [{"room.V": 60}, {"room.V": 90}].')
    plan, source = Plan.of(**options), Plan.source(inputs)
    results: dict[int, Run | Exception] = {}
    slips: list[str] = []
    with ExitStack() as cleanup:
        model = plan.block_for(model, source, {**(settings or {}), **next(iter(cases), {})})
        path = cleanup.enter_context(as_file(model, slips))
        opened = cleanup.enter_context(open_model(path, plan.interface))
        archive = path.read_bytes()
        job = _Job(
            plan, path.name, archive, hashlib.sha256(path.name.encode() + archive).hexdigest()[:32]
        )
        feeds: dict[int, Feed] = {}
        for number, case in enumerate(cases):
            try:
                feeds[number] = plan.feed(opened, source, {**(settings or {}), **case})
            except MediaFmuError as error:
                results[number] = error
        sent = {number: feed.without_data() for number, feed in feeds.items()}
        for number, outcome in _on(executor, job, sent) if executor else _on_all_cores(job, sent):
            if isinstance(outcome, Run):
                outcome.feed = replace(outcome.feed, frame=feeds[number].frame)
                outcome.archive_path, outcome.warnings = path, [*slips, *outcome.warnings]
            results[number] = outcome
            # Only now, since a bar has a thread, and a process with threads cannot fork.
            progress = progress or cleanup.enter_context(progress_bar()) or (lambda *_: None)
            progress("Cases", len(results), len(cases))
    return [results[number] for number in range(len(cases))]


def _on(
    executor: Executor, job: _Job, feeds: Mapping[int, Feed]
) -> Iterator[tuple[int, Run | Exception]]:
    futures: dict[Future[Run | Exception], int] = {}
    try:
        for number, feed in feeds.items():
            try:
                futures[executor.submit(_run_case, job, feed)] = number
            except BrokenExecutor as error:
                yield number, error
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except Exception as error:
                yield futures[future], error
    finally:
        for future in futures:
            future.cancel()


def _on_all_cores(job: _Job, feeds: Mapping[int, Feed]) -> Iterator[tuple[int, Run | Exception]]:
    """An FMU that crashes takes the pool down, so what was running then is tried again alone."""
    from loky import cpu_count

    while feeds:
        lost = []
        with _pool(min(cpu_count(), len(feeds))) as pool:
            for number, outcome in _on(pool, job, feeds):
                if isinstance(outcome, BrokenExecutor):
                    lost.append(number)
                else:
                    yield number, outcome
        lost.sort()
        for number in lost[: cpu_count()]:
            with _pool(1) as pool:
                ((_, outcome),) = _on(pool, job, {number: feeds[number]})
            if isinstance(outcome, BrokenExecutor):
                outcome = FmuError("The FMU crashed, or ended its process.")
            yield number, outcome
        feeds = {number: feeds[number] for number in lost[cpu_count() :]}


def _pool(workers: int) -> AbstractContextManager[Executor]:
    """Forked workers start at once. Loky's take a second, but need no guard in a script."""
    if sys.platform == "linux" and threading.active_count() == 1:
        return ProcessPoolExecutor(workers, multiprocessing.get_context("fork"))
    from loky import get_reusable_executor

    return nullcontext(get_reusable_executor(timeout=_IDLE_SECONDS))


def _run_case(job: _Job, feed: Feed) -> Run | Exception:
    def store(folder: Path) -> None:
        (folder / job.file_name).write_bytes(job.archive)

    try:
        with (
            cached(job.key, store) as folder,
            open_model(folder / job.file_name, job.plan.interface) as model,
        ):
            return job.plan.execute(model, feed)
    except MediaFmuError as error:  # its subclasses need not survive pickling
        return (InputError if isinstance(error, InputError) else FmuError)(str(error))
