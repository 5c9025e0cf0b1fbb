"""What the kinds of σ-object share: their interface, properties, record, shape keys and life cycle."""
