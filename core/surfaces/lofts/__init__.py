"""Lofts: a surface through sections."""
