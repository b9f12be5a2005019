"""What runs on the user's machine: export, run, check and the command line."""

# Modules that have moved since a release are found under their old names there.
__path__.append(f"{__path__[0]}/released")
