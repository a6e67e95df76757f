"""The method of Benli, Martin and Péringuey (arXiv:2510.05427), in floating point.

The error bounds are theorems, but their evaluation here is not in ball arithmetic, and so these
results are not called proven. Numbers of lemmas and propositions are the paper's.
"""
