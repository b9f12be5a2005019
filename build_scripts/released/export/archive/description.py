"""A released import path."""

from build_scripts.targets.archive.description import *
