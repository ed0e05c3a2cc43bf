"""Whether a workbook is an archive of forecasts, and what each of its columns and labels means."""
