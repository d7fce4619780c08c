"""Bringing together two copies of a study, in which different people have worked."""
