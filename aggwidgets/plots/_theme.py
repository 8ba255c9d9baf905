"""Colours and sizes that every picture shares.

A colour is a CSS variable with its light value as the fallback. The widgets' style sheet gives
the dark values, so a picture follows the theme without being drawn again.
"""

import re

# Pictures are this wide, so that they barely shrink in a 700 px window.
WIDTH = 640
FONT_SIZE = 13

INK = "var(--jp-ui-font-color1,#212121)"
PAPER = "var(--jp-layout-color0,#ffffff)"
MUTED = "var(--aw-muted,#5f6368)"  # Still dark enough for text.
RULE = "var(--aw-rule,#bdc1c6)"
GRID = "var(--aw-grid,#e8eaed)"
PANEL = "var(--aw-panel,#f5f6f7)"
LIT = "var(--aw-lit,#fff1c2)"  # Behind whatever is selected.

# Okabe and Ito's hues, which stay apart in the common kinds of colour blindness.
BLUE = "var(--aw-blue,#0072b2)"
ORANGE = "var(--aw-orange,#e69f00)"
GREEN = "var(--aw-green,#009e73)"
RED = "var(--aw-red,#d55e00)"
PURPLE = "var(--aw-purple,#cc79a7)"
RED_TEXT = "var(--aw-alert,#a63c00)"  # RED is too pale for small letters.
SKY = "var(--aw-sky,#56b4e9)"
YELLOW = "var(--aw-yellow,#f0e442)"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, YELLOW)

# A method keeps its colour and its dashes from one picture to the next.
_METHODS = ("predict", "solve", "simulate", "mean_field", "scaling_limit", "mended")
COLOUR_OF = dict(zip(_METHODS, (BLUE, RED, INK, GREEN, PURPLE, PURPLE), strict=True))
DASH_OF = dict(zip(_METHODS, ("", "7 4", "", "2 4", "8 3 2 3", ""), strict=True))

_VARIABLE = re.compile(r"var\(--[\w-]+, ?(#\w+)\)")


def light(markup: str) -> str:
    """A colour, or a whole picture, with the light theme's values in place of the variables.

    >>> light(BLUE)
    '#0072b2'
    """
    return _VARIABLE.sub(r"\1", markup)


def ink_on(colour: str) -> str:
    """A colour for text on a shape filled from the palette."""
    return "var(--aw-on-blue,#ffffff)" if colour == BLUE else "#000000"
