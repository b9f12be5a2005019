"""A released import path."""

from build_scripts.commands.run import *
from build_scripts.host.columns import REAL_TYPES, TEXT_TYPES
from build_scripts.rows.feed import Feed, Progress, read_feed
from fmus.catalogue import FLUIDS
