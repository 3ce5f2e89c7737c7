"""`optimize --best`: the passes, then many attempts at `todd`, then a clean-up.

An attempt groups each stretch into layers and searches them. Attempts are numbered, and count in
that order until their work adds up to the effort. Each stretch keeps its best plan.

Invariants: an attempt's plans and its work depend on the seed and its number alone, so the result
does not depend on the clock or on the number of cores. No plan adds a T gate.
"""

import math
import os
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from random import Random
from threading import Event
from typing import NamedTuple

from tzap_ref.circuit import Circuit, Gate
from tzap_ref.circuit.phase import Phase
from tzap_ref.errors import TzapError
from tzap_ref.kernels.todd.search import Walks
from tzap_ref.optimizer.pipeline import Run, Settings, run_passes
from tzap_ref.passes.todd.centroid import Sum, as_sum
from tzap_ref.passes.todd.layers import Plan, plan
from tzap_ref.passes.todd.linear import combine, odd_ones
from tzap_ref.passes.todd.products import product_columns
from tzap_ref.passes.todd.rewrite import Reading, map_stretches
from tzap_ref.progress import Progress, silent

CLEAN_UP = ("fold-pauli", "cancel", "fold-complement", "cancel")

WORK_IN_AN_EFFORT = 6 * 10**9
"""In the units of `Walks`. What Python does for a rotation or a column is charged as so many:"""
_WORK_ON_AN_ITEM = 20_000


@dataclass(frozen=True)
class Best:
    """`run` has the result, and `merged` is the circuit as it was before `todd`."""

    run: Run
    merged: Circuit
    interrupted: bool


class _Choice(NamedTuple):
    reading: Reading
    plan: Plan

    def merit(self) -> tuple[int, int]:
        """Of two plans that gain as much, the one that writes fewer rotations needs fewer CX."""
        written = sum(len(swap.new) for swaps in self.plan.swaps.values() for swap in swaps)
        return self.plan.gain, -written


def run_best(
    circuit: Circuit,
    settings: Settings,
    *,
    effort: float = 1,
    first_stream: int = 0,
    progress: Progress = silent,
    cores: int | None = None,
) -> Best:
    """Run the passes of `settings`, and search on. Ctrl-C ends the search with the best so far."""
    if not 0 < effort < math.inf:
        raise TzapError(f"the effort must be a number above 0, not {effort}")
    first = run_passes(circuit, settings, first_stream=first_stream, progress=progress)
    search, interrupted = _Search(settings.seed), False
    try:
        progress("todd", 0, None)
        map_stretches(first.circuit, search.take)
        search.run(round(min(effort, 1e9) * WORK_IN_AN_EFFORT), cores or _cores(), progress)
    except KeyboardInterrupt:
        interrupted = True
    choices = iter(search.best)

    def rewrite(stretch: list[Gate], phase: Phase) -> Sequence[Gate]:
        choice = next(choices, None)
        return choice.reading.rewritten(choice.plan, phase) if choice else stretch

    progress("write layers", 0, None)
    last = run_passes(
        map_stretches(first.circuit, rewrite),
        replace(settings, passes=CLEAN_UP, zero=()),
        first_stream=first_stream + len(first.passes) + 1,
        progress=progress,
    )
    run = last._replace(
        passes=(*first.passes, "todd", *last.passes),
        hazards=first.hazards + last.hazards,
        joins=first.joins + last.joins,
        compiled=first.compiled,
    )
    return Best(run, first.circuit, interrupted)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Search:
    """The stretches of one circuit, and the best plan so far for each."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.stretches: list[tuple[Reading, Reading]] = []
        self.best: list[_Choice] = []
        self.sums: dict[tuple[int, ...], Sum] = {}
        self.stop = Event()

    def take(self, stretch: list[Gate], phase: Phase) -> list[Gate]:
        self.stretches.append((Reading.of(stretch, 1), Reading.of(stretch, -1)))
        return stretch

    def run(self, budget: int, cores: int, progress: Progress) -> None:
        """The first two attempts always count. Later ones run ahead, in case they will."""
        coming: deque[tuple[_Attempt, Future[list[_Choice]]]] = deque()
        counted = spent = 0
        t_gates = sum(each.is_t for forward, _ in self.stretches for each in forward.rotations)
        most_attempts = t_gates**2 * budget / (10 * WORK_IN_AN_EFFORT)  # Few gates, few groupings.
        with ThreadPoolExecutor(cores) as threads:
            try:
                while counted < 2 or (spent < budget and counted < most_attempts):
                    while len(coming) < (min(2 * cores, counted) if counted > 1 else 2 - counted):
                        attempt = _Attempt(self, counted + len(coming), budget)
                        coming.append((attempt, threads.submit(attempt.run)))
                    attempt, future = coming[0]
                    if wait([future], timeout=0.1).done:
                        self._keep(future.result())
                        coming.popleft()
                        counted, spent = counted + 1, spent + attempt.work
                    running = sum(each.work for each, _ in coming) if counted < 2 else 0
                    total = budget if spent + running <= budget else None
                    progress("todd", spent + running, total)
            except KeyboardInterrupt:
                self.stop.set()
                for _, future in coming:
                    self._keep(future.result())
                raise
            finally:
                self.stop.set()

    def _keep(self, choices: list[_Choice]) -> None:
        rivals = zip(self.best or choices, choices, strict=True)
        self.best = [max(pair, key=_Choice.merit) for pair in rivals]


class _Attempt:
    """Attempts read forward and backward in turn. From the third on, layers are partly random.

    Every second pair is twice as persistent, every fourth four times, and so on. An attempt that
    has used half of the budget only descends once on each layer that is left.
    """

    def __init__(self, search: _Search, number: int, budget: int) -> None:
        pair = number // 2 + 1
        self._search, self._number, self._budget = search, number, budget
        self._random = Random(f"todd {search.seed:x} {number}")
        self._walks = Walks(50 * min(pair & -pair, 64), search.stop.is_set)
        self._short_walks = Walks(1000, search.stop.is_set)
        self._items = 100

    @property
    def work(self) -> int:
        return self._walks.work + self._short_walks.work + self._items * _WORK_ON_AN_ITEM

    def run(self) -> list[_Choice]:
        dawdle = self._random.choice((0, 0.03, 0.1, 0.3)) if self._number > 1 else 0
        choices = []
        for readings in self._search.stretches:
            reading, seed = readings[self._number % 2], self._random.getrandbits(63)
            self._items += 1 + len(reading.rotations)
            choices.append(_Choice(reading, plan(reading.rotations, self._columns, seed, dawdle)))
        return choices

    def _columns(self, columns: Sequence[int], seed: int) -> Sequence[int]:
        """The search on one layer. A dense layer may have a cheaper start, from its centroid."""
        if self._search.stop.is_set():
            return columns
        if 2 * self.work > self._budget:
            self._walks.persistence = 0
        if len(columns) > max(40, 3 * max(columns).bit_length()):
            key, sums = tuple(columns), self._search.sums
            products, rest = sums[key] = sums.get(key) or as_sum(columns)
            start = list(rest)
            for field, inputs in products:
                found = product_columns(field, self._smaller_product, self._random)
                start += [combine(inputs, column) for column in found]
            self._items += 4 * len(start) * len(products)
            if products and len(start) < len(columns):
                columns = odd_ones(start)
        self._items += 5
        return self._walks(columns, seed)

    def _smaller_product(self, columns: list[int]) -> Sequence[int]:
        """The smallest products are better left as CCZ gates, for the walk on the whole."""
        if len(columns) < 30 or self._random.random() < 0.2:
            return columns
        return self._short_walks(columns, self._random.getrandbits(63))
