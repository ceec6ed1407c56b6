"""Command line, progress, report, plots, viewer and sweeps."""
