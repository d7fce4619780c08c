"""The record under its former names."""

from mixchoice.inference.record.record import has_data

__all__ = ["has_data"]
