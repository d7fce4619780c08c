"""The best recipe, and what else the answers say."""
