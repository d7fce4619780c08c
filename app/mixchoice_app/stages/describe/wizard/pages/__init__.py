"""One page for each part of a description."""
