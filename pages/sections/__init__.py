"""The views of the pages. Each module draws one, with ``show()``."""
