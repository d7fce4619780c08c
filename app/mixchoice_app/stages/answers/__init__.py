"""Typing in and importing the answers."""
