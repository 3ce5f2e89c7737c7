"""Collision bounds, the exact collision law, and sampling."""
