"""The statistician's fits, by maximum likelihood."""
