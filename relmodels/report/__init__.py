"""Result tables in; plots, HTML and PDF out. It computes no result."""
