"""How the program ends, as a command or as a window."""

SUCCESS, FAILURE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
WITHOUT_DISPLAY = 'The commands need none: try "mixchoice demo" (in a checkout, "python run.py demo").'
