"""Which blocks keep the system up. Nothing here looks at a lifetime."""
