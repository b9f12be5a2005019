"""The files of an archive, other than its code."""
