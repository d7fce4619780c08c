"""Many starts raced against each other, within a budget of work."""
