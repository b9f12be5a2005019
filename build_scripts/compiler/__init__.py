"""From a declaration to its blueprint: traced, sampled, and ready for any target."""
