"""From cells, in any of their shapes, to a study's values."""
