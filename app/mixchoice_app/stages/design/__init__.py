"""The Design stage: searching for a design, and reading it."""
