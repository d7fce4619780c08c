"""The screen on which a search is set going and watched."""
