"""Factorisation, conjugate gradients, eigenvalues and the incremental driver."""
