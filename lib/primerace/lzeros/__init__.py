"""Zeros of Dirichlet L-functions: finding, counting, storing, and checking other people's lists."""
