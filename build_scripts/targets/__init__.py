"""What a blueprint is printed and packed as."""
