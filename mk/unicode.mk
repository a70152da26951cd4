# The Unicode tables, generated from the Unicode Character Database.
