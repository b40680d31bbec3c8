"""Fault trees in the Open-PSA Model Exchange Format, each the dual of a block diagram."""
