"""From cells to their roles: delimiter, header, end columns, matrix and roster."""
