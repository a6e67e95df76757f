"""Our `text` and our `tables` as LaTeX, in ASCII, for a document that loads no package."""
