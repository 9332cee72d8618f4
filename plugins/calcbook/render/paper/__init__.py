"""What Word and plain text share: a page as one tree of blocks, with flat runs of text and plain grids."""
