"""The criterion on a set of draws: its value, its gradient and its updates."""
