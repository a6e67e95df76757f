"""The probability that up to four linear forms are all positive (docs/proofs/forms.md).

Each sign is written as a square wave. That turns the probability into sums of the characteristic
function over lattices of odd points, one sum for each subset of the forms.

Besides the five files of every engine:

    sectors    the points of a lattice, cut into sectors
    lattice    the sum over them, in balls or in doubles
    shifts     the sums for one form with many means, which share their values

To ask a new question, write its forms in `certified/races.py`; nothing here needs to change.
"""
