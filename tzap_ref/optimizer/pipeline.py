"""Runs passes in order, on the reference or the compiled path, and adds up their error bounds.

Invariant: the pass at position i draws from stream i of the seed, on either path. So the two
paths give the same circuit, and the passes' draws are independent.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from tzap_ref.circuit import Circuit, Gate, Qubit, lower
from tzap_ref.circuit.blocks import may_jump
from tzap_ref.circuit.compact import CompactGates
from tzap_ref.domains.draws import DEFAULT_K, check_k, fresh_seed
from tzap_ref.domains.folding import FoldingDomain
from tzap_ref.domains.history import is_wide
from tzap_ref.domains.randomized import RandomDomain
from tzap_ref.domains.symbolic import BitsetDomain, SymbolicDomain
from tzap_ref.errors import TzapError
from tzap_ref.frozen import frozen
from tzap_ref.passes.catalog import PASSES, Sites
from tzap_ref.passes.fold import Observer
from tzap_ref.progress import Progress, silent

DEFAULT_PASSES = ("cancel", "fold-toffoli", "fold-pauli", "cancel", "fold-complement")
"""The last two tidy up the Clifford gates that merging leaves."""

DOMAINS = ("random", "symbolic", "concrete")
MAX_COMPILED_K = 128
COMPILED_FROM_STEPS = 250_000
"""Lowered gates times passes: from here on the kernels save more time than loading numba costs."""

Watch: TypeAlias = Callable[[str, Circuit], Observer[Any] | None]
"""Told each pass's name and input just before it runs; returns an observer for it, or None."""

_Stretch: TypeAlias = Sequence[tuple[int, str]]
"""Consecutive passes, each with the number of its stream."""


def _todd(circuit: Circuit, seed: int) -> Circuit:
    from tzap_ref.kernels.todd.search import search
    from tzap_ref.passes.todd.rewrite import todd

    return todd(circuit, search, seed)


SEARCHES = {"todd": _todd}
"""The passes that need no domain and cannot be wrong. Both paths run the same code for them."""

PASS_NAMES = (*PASSES, *SEARCHES)


@frozen()
class Settings:
    """What to run, and how. With `compiled` None, the size of the circuit picks the path.

    The qubits in `zero` start in |0⟩, and the result need equal the input only on such states.
    """

    passes: Sequence[str]
    domain: str | FoldingDomain[Any]
    k: int
    seed: int
    compiled: bool | None
    zero: tuple[Qubit, ...] = ()

    @staticmethod
    def of(
        passes: str | Sequence[str] | None = None,
        domain: str | FoldingDomain[Any] = "random",
        k: int = DEFAULT_K,
        seed: int | None = None,
        compiled: bool | None = None,
        zero: Iterable[Qubit] = (),
    ) -> "Settings":
        """Checked settings, with the defaults filled in."""
        if isinstance(passes, str):
            passes = [name.strip() for name in passes.split(",") if name.strip()]
        passes = DEFAULT_PASSES if passes is None else tuple(passes)
        for name in passes:
            if name not in PASS_NAMES:
                known = ", ".join(PASS_NAMES)
                raise TzapError(f"there is no pass {name!r}; the passes are {known}")
        if isinstance(domain, str) and domain not in DOMAINS:
            raise TzapError(f"there is no domain {domain!r}; the domains are {', '.join(DOMAINS)}")
        check_k(k)
        if domain != "random" or k > MAX_COMPILED_K:
            if compiled:
                raise TzapError(f"the kernels need the random domain and k ≤ {MAX_COMPILED_K}")
            compiled = False
        if isinstance(domain, RandomDomain):
            k, seed = domain.k, domain.seed
        seed = fresh_seed() if seed is None else seed
        return Settings(passes, domain, k, seed, compiled, tuple(sorted(set(zero))))

    @property
    def is_random(self) -> bool:
        return self.domain == "random" or isinstance(self.domain, RandomDomain)


class Run(NamedTuple):
    """The circuit after `passes`. It is wrong with probability at most `hazards`·2^-k.

    `joins` is the number of random joins in all the passes. `hazards` has them counted in.
    """

    circuit: Circuit
    passes: tuple[str, ...]
    hazards: int
    compiled: bool
    joins: int = 0


def domain_for(name: str, stream: int, settings: Settings, qubits: int) -> FoldingDomain[Any]:
    """The domain in which the reference path runs a pass."""
    if not isinstance(settings.domain, str):
        return settings.domain
    if settings.domain == "random":
        return RandomDomain(settings.k, settings.seed, stream=stream)
    if settings.domain == "symbolic":
        is_dense = PASSES[name].on_axes and not is_wide(qubits)
        return BitsetDomain() if is_dense else SymbolicDomain()
    from tzap_ref.domains.concrete import ConcreteDomain

    return ConcreteDomain()


def run_passes(
    circuit: Circuit,
    settings: Settings,
    *,
    first_stream: int = 0,
    consume: bool = False,
    progress: Progress = silent,
    watch: Watch | None = None,
) -> Run:
    """Run the passes. The result is lowered.

    With `consume`, `circuit` is not usable afterwards. With `watch`, and for a program that
    may stop early at an `end`, the reference path runs.
    """
    for qubit in settings.zero:
        if not 0 <= qubit < circuit.qubits:
            raise TzapError(f"there is no qubit {qubit} to start at zero, among {circuit.qubits}")
    passes = tuple(settings.passes)
    if watch and (searches := SEARCHES.keys() & passes):
        raise TzapError(f"{min(searches)} makes no merges to follow; use --verify to prove it")
    compiled = _is_big(circuit, passes) if settings.compiled is None else settings.compiled
    compiled = compiled and watch is None and not _may_end_early(circuit)
    run = Run(circuit, passes, 0, compiled)
    stretches = groupby(enumerate(passes, first_stream), lambda item: item[1] in SEARCHES)
    for searching, stretch in stretches if passes else [(False, iter(()))]:  # [] still lowers.
        if searching:
            run = _run_searches(run, list(stretch), settings, progress)
        elif compiled:
            run = _run_compiled(run, list(stretch), settings, consume, progress)
        else:
            run = _run_reference(run, list(stretch), settings, progress, watch)
    return run if settings.is_random else run._replace(hazards=0)


def _run_reference(
    run: Run, stretch: _Stretch, settings: Settings, progress: Progress, watch: Watch | None
) -> Run:
    circuit, hazards, joins = run.circuit, run.hazards, run.joins
    circuit = lower(circuit) if _lowers_first(stretch) else circuit.with_gates(tuple(circuit.gates))
    for stream, name in stretch:
        progress(name, 0, None)
        sites = replace(Sites.of(circuit), zeroed=bool(settings.zero))
        observe = watch(name, circuit) if watch else None
        domain = domain_for(name, stream, settings, circuit.qubits)
        earlier_joins = getattr(domain, "joins_made", 0)
        circuit = PASSES[name].run(circuit, domain, observe, settings.zero)
        made = getattr(domain, "joins_made", 0) - earlier_joins
        hazards, joins = hazards + (made + 1) * PASSES[name].hazards(sites), joins + made
    return run._replace(circuit=circuit, hazards=hazards, joins=joins)


def _run_compiled(
    run: Run, stretch: _Stretch, settings: Settings, consume: bool, progress: Progress
) -> Run:
    from tzap_ref.kernels.runner import CompiledRunner

    runner = CompiledRunner(run.circuit, settings.k, settings.seed, consume, progress)
    hazards, joins = run.hazards, run.joins
    runner.start_at_zero(settings.zero)
    if _lowers_first(stretch):
        runner.lower()
    for stream, name in stretch:
        sites = replace(runner.sites(), zeroed=bool(settings.zero))
        made = runner.run(name, stream)
        hazards, joins = hazards + (made + 1) * PASSES[name].hazards(sites), joins + made
    return run._replace(circuit=runner.circuit(), hazards=hazards, joins=joins)


def _run_searches(run: Run, stretch: _Stretch, settings: Settings, progress: Progress) -> Run:
    for stream, name in stretch:
        progress(name, 0, None)
        run = run._replace(circuit=SEARCHES[name](run.circuit, settings.seed + stream))
    return run


def _lowers_first(stretch: _Stretch) -> bool:
    """Otherwise Toffolis stay whole up to the first fold, which lowers them."""
    return not any(PASSES[name].whole_toffolis for _, name in stretch)


def _may_end_early(circuit: Circuit) -> bool:
    gates: Iterable[Gate] = circuit.gates
    if isinstance(gates, CompactGates):
        gates = (gate for gate, _ in gates.repeated_gates())
    return any(map(may_jump, gates))


def _is_big(circuit: Circuit, passes: Sequence[str]) -> bool:
    if isinstance(circuit.gates, CompactGates):
        return True
    lowered = len(circuit.gates) + 14 * Sites.of(circuit).toffolis
    return lowered * len(passes) >= COMPILED_FROM_STEPS
