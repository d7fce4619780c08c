"""What the answers say about liking."""
