"""Random programs in both formats, and random damage to them."""

import re

from tests.formats.support import HEADER
from tzap_ref.circuit.library import STANDARD_GATES

NUMBERS = "0 1 2 3 7 0.5 .25 1. 1e-3 2.5E+1 0.1 0.7853981633974483 3.141592653589793".split()  # noqa: SIM905
PLAIN_ANGLES = ["{}", "-{}", "pi*{}", "pi*-{}", "{}*pi", "-{}*pi/8", "{}/3", "pi/12", "-pi"]
QISKIT_GATES = {
    name: (gate.parameters, gate.qubits)
    for name, gate in STANDARD_GATES.items()
    if name not in ("ccz", "u0")
}
SPLINTERS = [
    *(bytes([byte]) for byte in b";,()[]{}\"'/*^-+.:#=@ \n\r\t\f\0\xff\xa0019eq"),
    *b"// /* -> == pi gate opaque if(c==1) barrier measure reset include qreg creg U CX".split(),
    *b"OPENQASM 2.0 3.0 sin( ln( 1e999 1e-999 9^9^9 1e17 99999999999 q[0] r[0] ^3 ^0".split(),
    *b"BEGIN END .v .i tof swap T* Z".split(),
    *[b"barrier;", b"qreg z[0];", b"qreg x[1];", b"creg e[0];", b"\xef\xbb\xbf", "π".encode()],
]


def expression(random, names=(), depth=3):
    """Real and of modest size for any real values of the names, but for the odd tall product."""
    if not depth or random.random() < 0.3:
        return random.choice([*NUMBERS, "pi", "pi", *names, *names, *names])
    form = random.choice(
        [
            *["{}+{}", "{} - {}", "{}*{}", "-{}", "({})", "{}/4", "{}/pi", "+{}", "({})/-3"],
            *["sin({})", "cos({})", "tan(sin({}))", "exp(cos({}))", "ln(2+sin({}))"],
            *["sqrt(({})^2)", "-cos({})^2", "2^-sin({})", "2^3^0.5*{}"],
        ]
    )
    return form.format(*(expression(random, names, depth - 1) for _ in range(2)))


def call(random, gates, qubits, names=()):
    name = random.choice([name for name, (_, count) in gates.items() if count <= len(qubits)])
    angles = [
        expression(random, names)
        if random.random() < 0.4
        else random.choice(PLAIN_ANGLES).format(random.choice(NUMBERS))
        for _ in range(gates[name][0])
    ]
    head = f"{name}({','.join(angles)})" if angles else name
    return f"{head} {random.choice([',', ', ']).join(random.sample(qubits, gates[name][1]))};"


def qasm_program(random, *, unitary=False):
    """A valid program on five qubits, which calls a few gates often so that the short cuts run."""
    gates = dict(random.sample(sorted(QISKIT_GATES.items()), 4)) | {"rz": (1, 1), "cx": (0, 2)}
    lines = [HEADER, "qreg q[2];", "qreg r[2];", "qreg one[1];", "creg c[2];"]
    for number in range(random.randrange(3)):
        names, formals = "xy"[: random.randrange(3)], "abd"[: random.randint(1, 3)]
        body = " ".join(call(random, gates, formals, names) for _ in range(random.randrange(4)))
        lines.append(f"gate g{number}({','.join(names)}) {','.join(formals)} {{ {body} }}")
        gates[f"g{number}"] = (len(names), len(formals))
    others = ["h q;", "cx q,r;", "cz one[0],r;", "barrier q,r[0];", "barrier;", "// a; {"]
    if not unitary:
        lines.append("opaque box(t) a;")
        others += [
            "measure q -> c;",
            "measure r[1]->c[0];",
            "reset r;",
            "box(pi/3) q[1];",
            "gphase(1) ;",
        ]
        others += ["if(c==1) measure r -> c;", "if (c == 2) ry(0.3) q;", "if(c==0) reset one;"]
    qubits = ["q[0]", "q[1]", "r[0]", "r[1]", "one[0]"]
    for _ in range(random.randrange(14)):
        line = random.choice(others) if random.random() < 0.25 else call(random, gates, qubits)
        lines += [line] * random.choice([1, 1, 1, 1, 2, 4])
    return "\n".join(lines) + "\n"


def qc_program(random):
    def calls(wires, names):
        for _ in range(random.randrange(8)):
            name = random.choice(names)
            count = (
                2 if name.startswith("sub") else random.randint(1 + (name == "swap"), len(wires))
            )
            *controls, target = random.sample(wires, count)
            if name not in ("swap", "sub", "sub^2"):
                controls = [control + random.choice(["", "", "'"]) for control in controls]
            yield " ".join([name, *controls, target])

    names = ["H", "X", "Y", "Z", "Zd", "S", "P*", "T", "T*", "tof", "t3", "swap"]
    header = ["# a comment", ".v a b 0 x1 x2", ".i a b", ".c 0 0 0"]
    subcircuit = ["BEGIN sub(u v)", *calls(["u", "v"], names), "END sub"]
    main = calls(["a", "b", "0", "x1", "x2"], [*names, "sub", "sub^2"])
    return "\n".join([*header, *subcircuit, "BEGIN", *main, "END", ""])


def damaged(random, data):
    """The bytes with up to three tokens dropped, replaced, copied or put in, or cut short."""
    tokens = re.findall(rb"[\w.]+|.", data, re.DOTALL)
    for _ in range(random.choice([0, 1, 1, 1, 2, 3])):
        start = random.randrange(len(tokens) + 1)
        copied = tokens[random.randrange(start + 1) :][: random.choice([1, 1, 12])]
        new = random.choice([[], [random.choice(SPLINTERS)], [random.choice(SPLINTERS)], copied])
        tokens[start : start + random.choice([0, 0, 0, 1, 1, 1, 1, 2, 5, 1000])] = new
    return b"".join(tokens)
