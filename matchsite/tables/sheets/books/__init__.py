"""A reader for each format of workbook.

XLSX and ODS are streamed here cell by cell. Calamine would lay out a sheet's whole rectangle, which one
far-off cell makes too large for any machine, and would read an error such as #N/A as a blank.
"""
