"""What tasters are asked. Each kind of question is one module, and `table` lists the kinds."""
