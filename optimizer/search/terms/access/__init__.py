"""Maintenance access. `term.py` is the term, and the rest serves it."""
