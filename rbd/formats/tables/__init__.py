"""Block tables and link tables, in CSV, TSV and XLSX.

A file is cut into sheets of cells (`delimited`, `workbook`), the sheets into tables (`layout`), each row into a record
(`entries`), and the records make a model (`reading`).
"""
