"""What to propose for a study, and what a panel or a cap would buy."""
