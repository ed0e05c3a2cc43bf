"""The rest of a line's year: the one-click forecast, combined with plain arithmetic."""
