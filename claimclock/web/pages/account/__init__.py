"""Every user's own pages: signing in, their profile and their calendar."""
