"""The criteria that are reported for a design."""
