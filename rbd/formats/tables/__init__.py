"""Block tables and link tables, in CSV, TSV and XLSX."""
