"""A supervisor's and an admin's pages: the board, the staff and imports."""
