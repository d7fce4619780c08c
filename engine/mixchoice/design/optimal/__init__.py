"""The search for an optimal design."""
