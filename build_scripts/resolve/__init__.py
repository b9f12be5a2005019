"""From a name, a path or an object to what is built or run."""
