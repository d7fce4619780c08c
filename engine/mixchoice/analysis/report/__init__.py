"""The findings in words, tables and JSON."""
