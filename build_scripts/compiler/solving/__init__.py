"""What a solver needs of a trace."""
