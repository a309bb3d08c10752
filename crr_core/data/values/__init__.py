"""From cells to numbers, dates, categories, yes or no, and unknown."""
