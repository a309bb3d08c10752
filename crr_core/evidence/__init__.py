"""What the lists themselves say about the assumption."""
