"""What a design must keep to, and random designs that do."""
