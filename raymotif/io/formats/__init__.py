"""The syntax of each file format, with its reader beside its writer. `table` lists the formats."""
