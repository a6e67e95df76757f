"""The theorems of docs/theorems.md, and `make theorems`, which proves them again.

catalogue    for each theorem, the tables that prove it, and its figures as read from them
statements   the statements on that page, and whether some tables bear one out
proving      makes the tables again, from an empty cache
"""
