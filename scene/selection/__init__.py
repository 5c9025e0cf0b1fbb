"""Reading what the user has selected. Nothing here changes the source."""
