"""Letters and printed documents, put into words from a claim."""
