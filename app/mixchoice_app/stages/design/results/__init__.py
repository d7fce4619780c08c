"""The Design stage: reading, comparing, importing and exporting designs."""
