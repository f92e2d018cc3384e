"""What the result would have been with another method, other weights or another panel."""
