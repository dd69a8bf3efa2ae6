"""Design codes: one method to a clause, behind the interface in `code`."""
