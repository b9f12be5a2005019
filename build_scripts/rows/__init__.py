"""The rows that go into a run and come out of it, and the user's settings."""
