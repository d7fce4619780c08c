"""What to propose for a study or its next round, and what a panel or a cap would buy."""
