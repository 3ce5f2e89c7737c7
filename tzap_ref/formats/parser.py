"""The parser for one top-level OpenQASM 2 statement. Both readers get every meaning from here."""

from collections.abc import Sequence
from typing import NamedTuple

from tzap_ref.circuit import ZERO, Angle, Barrier, Conditional, Gate, Measure, Reset, Rz
from tzap_ref.circuit.library import Builder
from tzap_ref.circuit.spelling import written_parts
from tzap_ref.errors import LimitError, TzapError
from tzap_ref.formats import declarations
from tzap_ref.formats.expression import evaluate
from tzap_ref.formats.lexer import StatementError, Token, Tokens, shortened
from tzap_ref.formats.scope import KEYWORDS, NOT_VERSION_3, Scope

MAX_STATEMENT_STEPS = 10_000_000
_MOST_TEMPLATES = 10_000


class Template(NamedTuple):
    """A gate with its parameters filled in, expanded on the qubits 0 to `qubits` - 1."""

    qubits: int
    gates: Sequence[Gate]
    phase: Angle
    steps: int


class Operation(NamedTuple):
    """What a statement adds to the circuit. `template` is set for a plain call of a gate."""

    gates: Sequence[Gate]
    steps: int
    phase: Angle = ZERO
    template: Template | None = None


class Include(NamedTuple):
    """A request to read another file here."""

    name: str
    offset: int


class _Operand(NamedTuple):
    """One qubit or bit, or a `whole` register over which the statement is broadcast."""

    span: range
    whole: bool


class Parser:
    """Parses the statements of one program, in order, and keeps its declarations."""

    def __init__(self, snap_angles: bool) -> None:
        self.scope = Scope()
        self.snapped: set[str] | None = set() if snap_angles else None
        self._templates: dict[str, Template] = {}

    def statement(self, text: str) -> Operation | Include | None:
        """The meaning of a statement; None for a declaration. Raises only StatementError."""
        tokens = Tokens(text)
        start = tokens.next.offset
        try:
            return None if tokens.accept(";") else self._statement(tokens)
        except StatementError:
            raise
        except TzapError as error:
            raise StatementError(start, str(error)) from error

    def _statement(self, tokens: Tokens) -> Operation | Include | None:
        word = tokens.expect_kind("name", "a statement")
        match keyword := word.text.lower():
            case "openqasm":
                self._version(tokens, word)
            case "include":
                return self._include(tokens)
            case "qreg" | "creg":
                name = tokens.expect_kind("name", "a register name")
                tokens.expect("[")
                size = tokens.integer("the register's size")
                tokens.expect("]")
                tokens.expect(";")
                self.scope.declare_register(name, size, quantum=keyword == "qreg")
            case "gate" | "opaque":
                opaque = keyword == "opaque"
                declarations.declare_gate(tokens, self.scope, self.snapped, opaque=opaque)
            case "barrier":
                return self._barrier(tokens)
            case "if":
                return self._conditional(tokens)
            case _:
                return self._operation(tokens, word)
        return None

    def _version(self, tokens: Tokens, word: Token) -> None:
        _, version, offset = tokens.expect_kind("number", "a version")
        if version.partition(".")[0] == "3":
            raise StatementError(offset, NOT_VERSION_3)
        if version not in ("2", "2.0"):
            raise StatementError(offset, f"version {shortened(version)} is not OpenQASM 2.0")
        tokens.expect(";")
        if self.scope.quantum or self.scope.classical:
            raise StatementError(word.offset, "OPENQASM must come before the registers")

    def _include(self, tokens: Tokens) -> Include | None:
        _, quoted, offset = tokens.expect_kind("string", "a file name in double quotes")
        tokens.expect(";")
        if quoted == '"stdgates.inc"':
            raise StatementError(offset, f"stdgates.inc: {NOT_VERSION_3}")
        return None if quoted == '"qelib1.inc"' else Include(quoted[1:-1], offset)

    def _barrier(self, tokens: Tokens) -> Operation:
        operands = tokens.separated(lambda: self._operand(tokens), ";")
        spans = dict.fromkeys([operand.span for operand in operands] or self.scope.quantum.values())
        qubits = tuple(dict.fromkeys(qubit for span in spans for qubit in span))
        return Operation([Barrier(qubits)] if qubits else [], len(qubits))

    def _conditional(self, tokens: Tokens) -> Operation:
        """The phase of the body is dropped: the phase of a classical branch cannot be observed."""
        tokens.expect("(")
        bits = self.scope.register(tokens.expect_kind("name", "a creg"), quantum=False)
        tokens.expect("==")
        value = tokens.integer("a natural number")
        tokens.expect(")")
        word = tokens.expect_kind("name", "a gate, measure or reset")
        if word.text.lower() in KEYWORDS - {"measure", "reset"}:
            raise StatementError(word.offset, f"{word.text} cannot stand under an if")
        body = self._operation(tokens, word)
        if any(isinstance(gate, Measure) and gate.bit in bits for gate in body.gates):
            return Operation([Conditional(bits, value, tuple(body.gates))], body.steps)
        # One conditional for each gate that is written, so that reading an output gives it back.
        gates: list[Gate] = []
        for gate in body.gates:
            parts: list[Gate] = [gate]
            if isinstance(gate, Rz):
                parts = [Rz(angle, gate.qubit) for angle in written_parts(gate.angle)]
            gates += [
                part if isinstance(part, Barrier) else Conditional(bits, value, (part,))
                for part in parts
            ]
        return Operation(gates, body.steps)

    def _operation(self, tokens: Tokens, word: Token) -> Operation:
        if word.text.lower() == "measure":
            source = self._operand(tokens)
            tokens.expect("->")
            target = self._operand(tokens, quantum=False)
            tokens.expect(";")
            if len(source.span) != len(target.span):
                cause = f"measure has {len(source.span)} qubits but {len(target.span)} bits"
                raise StatementError(word.offset, cause)
            return Operation(list(map(Measure, source.span, target.span)), len(source.span))
        if word.text.lower() == "reset":
            span = self._operand(tokens).span
            tokens.expect(";")
            return Operation(list(map(Reset, span)), len(span))
        return self._call(tokens, word)

    def _call(self, tokens: Tokens, name: Token) -> Operation:
        definition = self.scope.gate(name)
        arguments = declarations.arguments(tokens, {}, self.snapped)
        head = tokens.text[name.offset : tokens.taken_to]
        operands = tokens.separated(lambda: self._operand(tokens), ";")
        declarations.check_call(name, definition, len(arguments), len(operands))
        sizes = {len(span) for span, whole in operands if whole} or {1}
        if len(sizes) > 1:
            cause = f"{shortened(name.text)} is broadcast over registers of different sizes"
            raise StatementError(name.offset, cause)
        repeats = sizes.pop()
        if max(repeats, 1) * definition.steps > MAX_STATEMENT_STEPS:
            raise LimitError(
                f"{shortened(name.text)} expands to more than {MAX_STATEMENT_STEPS:,} steps"
            )
        template = self._templates.get(head)
        if template is None:
            out = Builder()
            definition.expand(out, list(map(evaluate, arguments)), range(definition.qubits))
            template = Template(definition.qubits, out.gates, out.phase.total(), definition.steps)
            if len(self._templates) < _MOST_TEMPLATES:
                self._templates[head] = template
        gates: list[Gate] = []
        for index in range(repeats):
            wires = [span[index if whole else 0] for span, whole in operands]
            if (twice := declarations.first_repeat(wires)) is not None:
                raise declarations.repeated_operand(name, self.scope.qubit_name(twice))
            gates += [gate.on(wires) for gate in template.gates]
        phase = template.phase if repeats == 1 else template.phase * repeats
        return Operation(gates, max(repeats, 1) * template.steps, phase, template)

    def _operand(self, tokens: Tokens, *, quantum: bool = True) -> _Operand:
        name = tokens.expect_kind("name", "a qubit" if quantum else "a classical bit")
        span = self.scope.register(name, quantum=quantum)
        if not tokens.accept("["):
            return _Operand(span, whole=True)
        index = tokens.integer("an index")
        tokens.expect("]")
        if index >= len(span):
            cause = (
                f"{shortened(f'{name.text}[{index}]')} is outside a register of size {len(span)}"
            )
            raise StatementError(name.offset, cause)
        return _Operand(span[index : index + 1], whole=False)
