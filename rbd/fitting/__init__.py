"""From little data to lifetimes."""
