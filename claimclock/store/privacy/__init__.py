"""Personal data: erasing a claim's, the retention period, and exporting one person's."""
