"""Equivalence verdicts, side conditions, conformance runs and test vectors."""
