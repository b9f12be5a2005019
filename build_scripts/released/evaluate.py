"""A released import path."""

from build_scripts.commands.evaluate import *
from fmus.catalogue import FLUIDS
