"""Meshes, constraints, loads, assembly, analyses and stored results."""
