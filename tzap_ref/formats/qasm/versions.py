"""Which version of OpenQASM a file is in."""

import re

from tzap_ref.formats.qasm.parser import Parser
from tzap_ref.formats.qasm.version2.parser import Parser2

_SIGN = rb"""(?x)
         //[^\n]*+ | /\* (?>(?s:.*?)\*/) (?=\s*+OPENQASM)
       | (?P<two> (?i:\bOPENQASM)\s++(?!3) | "qelib1\.inc" | "hqslib1\.inc" | (?i:\bqreg)\s )
       | (?P<three> \bOPENQASM\s | "stdgates\.inc" | /\* | \$[0-9] | \bdefcal | \bqubit\s*+\[
                  | \bqubit\s++\w++\s*+; | \w\([\xc3-\xcf] )
       | "[^"\n]*+"? """


def parser_for(start: bytes, snap_angles: bool) -> Parser:
    """The first thing in the text that only one version has decides. Mostly it is the header."""
    signs = () if start.startswith(b"OPENQASM 2") else re.finditer(_SIGN, start)
    if next((sign.lastgroup for sign in signs if sign.lastgroup), "") == "three":
        from tzap_ref.formats.qasm.version3.parser import Parser3

        return Parser3(snap_angles)
    return Parser2(snap_angles)
