"""Whom to trust in an archive of forecasts, how far ahead, and what number to use."""
