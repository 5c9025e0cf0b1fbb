"""What the Draw tool asks of the scene."""
