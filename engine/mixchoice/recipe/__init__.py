"""The best recipe, and how sure it is."""
