"""The tube around a curve."""
