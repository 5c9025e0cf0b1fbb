"""An animation as morph targets on one mesh."""
