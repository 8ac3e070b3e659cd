"""Claims, journals and messages in the words and pictures of a page."""
