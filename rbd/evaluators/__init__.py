"""One module for each semantics, and the measures on top of them."""
