"""Other capture-recapture methods, to set beside our estimate."""
