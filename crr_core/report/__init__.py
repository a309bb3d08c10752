"""Results as sentences, tables, saved analyses and the HTML report."""
