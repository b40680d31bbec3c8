"""The two ways from a mesh to its decision diagram, and the choice between them."""
