"""A released import path."""

from .declare.block import *
from .declare.names import NOT_IN_XML

FIRST_INPUT, FIRST_PARAMETER, FIRST_OUTPUT = 1000, 2000, 3000
