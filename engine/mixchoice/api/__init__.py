"""The public functions, the public study, and the work that they share with the commands."""
