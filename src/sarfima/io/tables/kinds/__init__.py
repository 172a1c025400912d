"""The layouts that publishers use beyond a plain table, one a module."""
