"""What one block does over time."""
