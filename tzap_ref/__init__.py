"""The reference implementation of linear-time T-gate optimization via random abstraction.

The paper is arXiv:2605.13929. The names in `__all__`, `tzap_ref.testing` and the modules of
`tzap_ref.adapters` are the public interface. Every other module is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tzap_ref.circuit import (
    CCX,
    CX,
    Angle,
    Barrier,
    Block,
    Body,
    Box,
    Break,
    Circuit,
    Classical,
    Code,
    Conditional,
    Continue,
    Counts,
    End,
    For,
    Foreign,
    Gate,
    H,
    If,
    Measure,
    Opaque,
    Register,
    Reset,
    Rz,
    Switch,
    Timing,
    While,
    X,
    lower,
)
from tzap_ref.domains.folding import FoldingDomain as Domain
from tzap_ref.domains.parity import ParityDomain
from tzap_ref.domains.randomized import RandomDomain
from tzap_ref.domains.symbolic import Parity, SymbolicDomain
from tzap_ref.engine import interpret
from tzap_ref.errors import LimitError, ParseError, TzapError
from tzap_ref.files import parse, read, stats, to_qasm, to_qc, write
from tzap_ref.optimizer.job import VerificationError
from tzap_ref.optimizer.optimize import optimize
from tzap_ref.optimizer.report import Result
from tzap_ref.passes.cancel import cancel
from tzap_ref.passes.fold import fold

if TYPE_CHECKING:
    from tzap_ref.adapters.check import check
    from tzap_ref.checking.verdict import Verdict, Witness
    from tzap_ref.conformance.conform import conform
    from tzap_ref.conformance.report import Conformance, Finding
    from tzap_ref.conformance.vectors import vectors
    from tzap_ref.domains.concrete import ConcreteDomain
    from tzap_ref.domains.relation import Relation
    from tzap_ref.domains.runs import RunsDomain
    from tzap_ref.experiments.bench import bench
    from tzap_ref.experiments.families import generate
    from tzap_ref.explain.trace import Trace, trace
    from tzap_ref.probability.collisions import Collisions, collisions
    from tzap_ref.proving.side_conditions import Proof, parities_equal, prove

# These are imported on first use: their dependencies take longer to load than a small job to run.
_LAZY = {
    "Collisions": "probability.collisions",
    "ConcreteDomain": "domains.concrete",
    "Conformance": "conformance.report",
    "Finding": "conformance.report",
    "Proof": "proving.side_conditions",
    "Relation": "domains.relation",
    "RunsDomain": "domains.runs",
    "Trace": "explain.trace",
    "Verdict": "checking.verdict",
    "Witness": "checking.verdict",
    "bench": "experiments.bench",
    "check": "adapters.check",
    "collisions": "probability.collisions",
    "conform": "conformance.conform",
    "generate": "experiments.families",
    "parities_equal": "proving.side_conditions",
    "prove": "proving.side_conditions",
    "trace": "explain.trace",
    "vectors": "conformance.vectors",
}

__version__ = "0.1.0"

__all__ = [
    "CCX",
    "CX",
    "Angle",
    "Barrier",
    "Block",
    "Body",
    "Box",
    "Break",
    "Circuit",
    "Classical",
    "Code",
    "Collisions",
    "ConcreteDomain",
    "Conditional",
    "Conformance",
    "Continue",
    "Counts",
    "Domain",
    "End",
    "Finding",
    "For",
    "Foreign",
    "Gate",
    "H",
    "If",
    "LimitError",
    "Measure",
    "Opaque",
    "Parity",
    "ParityDomain",
    "ParseError",
    "Proof",
    "RandomDomain",
    "Register",
    "Relation",
    "Reset",
    "Result",
    "RunsDomain",
    "Rz",
    "Switch",
    "SymbolicDomain",
    "Timing",
    "Trace",
    "TzapError",
    "Verdict",
    "VerificationError",
    "While",
    "Witness",
    "X",
    "bench",
    "cancel",
    "check",
    "collisions",
    "conform",
    "fold",
    "generate",
    "interpret",
    "lower",
    "optimize",
    "parities_equal",
    "parse",
    "prove",
    "read",
    "stats",
    "to_qasm",
    "to_qc",
    "trace",
    "vectors",
    "write",
]


def _picture(circuit: Circuit) -> str:
    from tzap_ref.explain.drawing import circuit_svg

    return circuit_svg(circuit)


# The method by which a notebook shows a circuit, which itself knows nothing of drawing.
Circuit._repr_svg_ = _picture  # type: ignore[attr-defined]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
