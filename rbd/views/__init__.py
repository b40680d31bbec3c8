"""Diagrams and results as drawings, plots and reports."""
