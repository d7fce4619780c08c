"""What the just-about-right answers say: how they follow the recipe, and what they cost in liking."""
