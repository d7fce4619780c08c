"""Findings and designs in words, tables and JSON."""
