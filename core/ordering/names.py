"""Ordering names as people count."""

import re


def natural_key(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts stop_2 before stop_10."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split("([0-9]+)", name))], name
