"""A released import path."""

from build_scripts.commands.build import *
from build_scripts.compiler.blueprint import AGREEMENT
