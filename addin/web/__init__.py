"""Builds the static site that runs Wadecast in a browser. It is not in the wheel."""
