"""The prior page, and "How many tasters?"."""
