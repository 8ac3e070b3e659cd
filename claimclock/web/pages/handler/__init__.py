"""A handler's pages: lists of claims, one claim, and its steps."""
