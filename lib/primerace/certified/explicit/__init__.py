"""The integrated race at a given x, under GRH alone (docs/proofs/explicit.md).

bounds    one function for each error of the explicit formula
counted   sums over real primes: the whole race for small x, and the powers of primes after that
formula   the formula for each character, with the zeros below a height
sides     who races, and what each character adds to each of them
band      by how much one class leads all the others, at many x at once
cells     whether a side leads on the whole of a short range of x, or nowhere on it
search    the first and last lead, from ever shorter cells and ever more zeros
store     keeps each finished block of a search, so that it can resume
for_ever  a point past which the waves cannot overturn the bias
stray     how far the race strays from the lowest zero, at every x
"""
