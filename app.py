"""CRR dashboard."""
