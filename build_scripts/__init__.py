"""What runs on the user's machine: export, run, check and the command line."""
