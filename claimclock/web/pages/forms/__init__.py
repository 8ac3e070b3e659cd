"""Forms made from the input models: their fields, what was typed, and what it would do."""
