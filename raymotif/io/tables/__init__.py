"""Tables of any origin: their syntax, and what their cells and headings can say."""
