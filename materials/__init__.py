"""Strain and history to stress and tangent."""
