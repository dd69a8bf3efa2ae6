"""Design codes: a folder for each, with a function for each clause, behind the interface in `code`."""
