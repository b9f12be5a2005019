"""A released import path."""

from build_scripts.support.kinds import *
