"""Traces of the engine at work, as text and as a page."""
