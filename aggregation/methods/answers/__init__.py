"""A panel's answers, as the methods take them."""
