"""From a file to tables of text, by column name."""
