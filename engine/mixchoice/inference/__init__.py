"""From answers to what is known about liking: the record, priors, the likelihood and the posterior."""
