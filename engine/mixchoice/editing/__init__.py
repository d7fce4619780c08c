"""Editing a study: one value that says what was changed, and one function that carries it through."""
