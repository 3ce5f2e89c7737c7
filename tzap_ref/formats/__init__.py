"""OpenQASM 2 and .qc, in and out."""
