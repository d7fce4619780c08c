"""A study's answers, gathered and counted."""
