"""Files to diagrams and back."""
