"""Running a scene's steps against its ledger: one by one, or several in one pass."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

from ...errors import Cancelled, PolSeaError, Unsuitable
from ...scenes.files import PathLike
from ..engine.memory import give_back
from ..engine.monitor import Monitor, Result, Silent
from ..engine.passes import in_one_pass
from ..engine.sharing import SharedBlocks
from .ledger import Done, Ledger, fingerprint, portable
from .orders import Order
from .steps import Step

_STEPS = 16  # about as many as a scene gets
_MOST_WORKERS = 2  # of a shared pass, beside the threads that inflate. More would pass 600 MiB


@dataclass(frozen=True)
class Input:
    source: PathLike
    key: str


class _Quiet(Silent):
    """The steps' warnings are told once for each scene, also when the steps are skipped."""

    def __init__(self, whole: Monitor, progress: Callable[[float], None]) -> None:
        self._whole, self._progress = whole, progress

    def progress(self, fraction: float) -> None:
        self._progress(fraction)

    def is_cancelled(self) -> bool:
        return self._whole.is_cancelled()

    def info(self, message: str) -> None:
        pass

    def worded(self, message: str) -> str:
        return self._whole.worded(message)


class Runner:
    def __init__(self, order: Order, monitor: Monitor) -> None:
        self._order, self._monitor = order, monitor
        self._thread, self._shares = threading.get_ident(), dict[str, float]()
        self.done: dict[str, Done] = {}
        self.refused: dict[str, PolSeaError] = {}
        self._ledger: Ledger | None = None

    @property
    def ledger(self) -> Ledger:
        """Its first use makes the folder, which a product that cannot be opened does not get."""
        self._ledger = self._ledger or Ledger(Path(self._order.folder), self._order.source)
        return self._ledger

    def monitor_of(self, name: str) -> Monitor:
        return _Quiet(self._monitor, lambda share: self._advance(name, share))

    def options_of(self, name: str) -> dict[str, Any]:
        """What every step is given. The other options are in its input already."""
        return {
            **self._deciding_options,
            "threads": self._order.options.threads,
            "monitor": self.monitor_of(name),
        }

    def key_of(self, step: Step, given: Input) -> str:
        settings = {**step.settings, **self._deciding_options}
        stable = {name: portable(value) for name, value in settings.items()}
        return fingerprint(given.key, step.name, sorted(stable.items()), step.depends_on)

    def is_due(self, step: Step, given: Input) -> bool:
        return not self.ledger.is_current(step.name, self.key_of(step, given))

    def run(self, step: Step, given: Input) -> Done:
        folder = self.ledger.folder
        placed = {k: folder / v if isinstance(v, Path) else v for k, v in step.settings.items()}
        arguments = {"output": folder / step.file, **placed, **self.options_of(step.name)}
        key = self.key_of(step, given)
        return self.record(step.name, key, lambda: step.workflow(given.source, **arguments))

    def attempt(self, step: Step, given: Input) -> bool:
        """False, with the reason in `refused`, if the scene does not allow the step."""
        try:
            self.run(step, given)
        except Cancelled:
            raise
        except PolSeaError as error:
            if not (step.may_fail or isinstance(error, Unsuitable)):
                raise
            self.refused[step.name] = error
            self._advance(step.name, 1)
        return step.name in self.done

    def record(self, name: str, key: str, work: Callable[[], Result]) -> Done:
        self._monitor.checkpoint()
        self.done.pop(name, None)  # so that they stand in the order of their last use
        self.done[name] = self.ledger.step(name, key, work)
        self._advance(name, 1)
        return self.done[name]

    def together(self, works: Sequence[Callable[[], object]], blocks: SharedBlocks | None) -> None:
        threads = min(self._order.options.thread_count, _MOST_WORKERS)
        forget = blocks.forget if blocks else lambda: None
        in_one_pass(works, threads, self._report, forget)
        forget()
        give_back()

    @property
    def _deciding_options(self) -> dict[str, Any]:
        options = self._order.options
        land = {k: v for k, v in options.overrides().items() if k.startswith("land")}
        return {**land, **({"compress": True} if options.compress else {})}

    def _advance(self, name: str, share: float) -> None:
        self._shares[name] = max(self._shares.get(name, 0), share)
        if threading.get_ident() == self._thread:
            self._report()

    def _report(self) -> None:
        self._monitor.progress(min(sum(self._shares.copy().values()) / _STEPS, 1))
