"""The Print stage."""
