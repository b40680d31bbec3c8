"""The immutable, validated graph, its arrow notation and its builders."""
