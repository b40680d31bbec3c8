"""Fault trees in the Open-PSA Model Exchange Format, each the dual of a block diagram.

`reading` gathers the `definitions` of all files, evaluates each basic event's `expressions` into a block (`events`),
turns the gates into the logic of their not occurring (`formulas`), and lays that out as edges (`wiring`).
"""
