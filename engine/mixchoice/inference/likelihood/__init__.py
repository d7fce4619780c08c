"""How likely the answers are, given what the tasters like. Choices and ratings differ here and nowhere above."""
