"""What the viewport shows of the modifier form."""
