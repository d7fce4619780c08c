"""A study and a design as the search holds them."""
