"""Networks in GML, GraphML, node-link JSON and DOT."""
