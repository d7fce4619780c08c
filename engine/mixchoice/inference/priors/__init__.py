"""Priors from plain answers, from data and from the last round."""
