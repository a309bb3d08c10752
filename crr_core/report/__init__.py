"""From results to sentences, tables, saved analyses and reports."""
