"""What every screen stands on: the document, workers, the theme and the font."""
