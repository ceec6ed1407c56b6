"""Kinematics: displacement to strain, and stress to force and stiffness."""
