"""The search over each taster's sets, for tasters who differ."""
