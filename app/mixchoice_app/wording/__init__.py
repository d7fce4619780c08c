"""Sentences that screens and documents share. Nothing here imports Qt."""
