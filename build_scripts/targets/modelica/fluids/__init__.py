"""A medium as a package for `redeclare package Medium`."""
