"""From a path, an open file, a workbook or an array to text or a table."""
