"""The reference writer for OpenQASM, and the choice of the version.

A circuit is written in the version that it was read from, or in version 3 if version 2 cannot say
it. But only version 2 has opaque gates, so with one of those a test of one bit is written as pytket
writes it.
"""

import re
from collections.abc import Iterable, Iterator

from tzap_ref.circuit import Angle, Block, Circuit, Conditional, Gate, Jump, Opaque, Rz, Statement
from tzap_ref.circuit.angle import symbols
from tzap_ref.circuit.blocks import flattened
from tzap_ref.formats.output import Chunk, pasted
from tzap_ref.formats.qasm.arithmetic import ALL_FUNCTIONS, FUNCTIONS
from tzap_ref.formats.qasm.spelling import Writer as Writer
from tzap_ref.formats.qasm.spelling import is_physical
from tzap_ref.formats.qasm.version2.writer import Writer2

_ONLY_IN_VERSION_3 = {"", *ALL_FUNCTIONS.keys() - FUNCTIONS.keys()}
"""The operators of symbols. A free parameter has none."""


def writer_for(circuit: Circuit, fences: Iterable[Gate], angles: Iterable[Angle] = ()) -> Writer:
    """Between them, `fences` and `angles` hold each fence, and each angle with a symbol, once."""
    gates = list(flattened(fences))
    conditionals = [gate for gate in gates if isinstance(gate, Conditional)]
    gates += [inner for gate in conditionals for inner in gate.body]
    symbolic = [a for a in (*angles, *(g.angle for g in gates if isinstance(g, Rz))) if a.terms]
    blocks = [gate for gate in gates if isinstance(gate, Block)]
    opaque = [gate for gate in gates if isinstance(gate, Opaque)]
    kinds = set(map(type, gates))
    if not any(issubclass(kind, Block | Statement | Jump) for kind in kinds):
        if opaque:
            return Writer2(circuit, opaque)
        operators = {symbol.operator for angle in symbolic for symbol in symbols(angle)}
        if circuit.qasm_version == 2 and not operators & _ONLY_IN_VERSION_3:
            writer = Writer2(circuit, ())
            if all(map(writer.holds, conditionals)):
                return writer
    from tzap_ref.formats.qasm.version3.writer import Writer3  # Small jobs must start fast.

    phases = [circuit.global_phase, *(body.phase for block in blocks for body in block.bodies)]
    return Writer3(circuit, symbolic + phases)


def qasm_chunks(circuit: Circuit) -> Iterator[bytes]:
    """The circuit as OpenQASM, in pieces."""
    writer = writer_for(circuit, {id(gate): gate for gate in circuit.gates}.values())
    return pasted(writer.header(), circuit.gates, writer.lines)


def keeping_width(circuit: Circuit, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Physical qubits are not declared, so the last one must be named even if it is idle."""
    is_named = not is_physical(circuit)
    last = re.compile(rb"\$%d\b" % (circuit.qubits - 1))
    for chunk in chunks:
        is_named = is_named or bool(last.search(chunk))
        yield chunk
    if not is_named:
        yield b"id $%d;\n" % (circuit.qubits - 1)
