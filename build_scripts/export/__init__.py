"""From a block to its archives."""
