"""Every PDF: page layout, the tasting kit and the reports."""
