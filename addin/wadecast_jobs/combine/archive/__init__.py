"""Combine for an archive: many lines, or forecasts that look different distances ahead."""
