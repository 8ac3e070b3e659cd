"""Payment orders, statements and payees' bank details, in the pages."""
