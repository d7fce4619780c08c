"""Importing a table: its preview, and the matching of its columns by hand."""
