"""Node groups that earlier releases stored."""
