"""The `best` criterion: a round that is planned from the posterior, to learn most about where the best may be."""
