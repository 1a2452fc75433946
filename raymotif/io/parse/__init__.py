"""Reading a source by its schema. Nothing here guesses or sees an option: what does not fit is refused."""
