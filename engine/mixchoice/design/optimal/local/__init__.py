"""Improving one design, step by step."""
