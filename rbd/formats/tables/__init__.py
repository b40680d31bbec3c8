"""Parts lists, block tables and link tables, in CSV, TSV and XLSX.

`reading` takes a file through these steps:

1. It is split into sheets of cells (`delimited`, `workbook`), and the sheets into tables (`layout`).
2. A parts list loses its totals and subtitles (`parts_list`), and each column is read, ignored or refused (`columns`).
3. Each row becomes a record (`entries`), with a value for each cell (`cell_values`).
4. The records of each diagram are wired (`wiring`), and become the keys of a model file (`level`).

Field data for `rbd fit` take a shorter way: `observations`, `field_table` and `fits`.
"""
