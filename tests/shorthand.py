"""Circuits for tests, in OpenQASM with bare numbers for qubits: `short("t 0; cx 0 1")`."""

import re

from tzap_ref import parse


def short(text, qubits=4):
    statements = [re.sub(r" (\d+)\b", r",q[\1]", statement) for statement in text.split(";")]
    body = "".join(f"{s.replace(',q[', ' q[', 1)};" for s in statements if s.strip())
    return parse(f"qreg q[{qubits}]; creg c[1]; opaque box a; {body}")
