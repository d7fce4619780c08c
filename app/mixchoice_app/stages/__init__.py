"""The five stages of a study, each a screen. They never import each other."""
