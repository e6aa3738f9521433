"""A whole design: each part's verdict, and the totals."""
