"""One analyst's work in progress: data, settings and caches, with no user interface."""
