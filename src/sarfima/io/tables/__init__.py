"""The reader of tables: from bytes to cells, a layout, times and a series."""
