"""A file for each format, with its reader beside its writer. `table` lists them."""
