"""A description as it is typed: the draft, reading it, and reviewing it. The wizard shows these."""
