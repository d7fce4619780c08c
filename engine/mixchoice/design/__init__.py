"""Finding and scoring a design: the planners, and the criteria that are reported."""
