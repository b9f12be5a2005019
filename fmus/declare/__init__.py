"""What a user declares: blocks and systems, with their variables, units and ports."""
