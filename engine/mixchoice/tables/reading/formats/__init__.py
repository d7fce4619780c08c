"""The formats of workbooks. Each keeps percentages and error cells as the user sees them."""
