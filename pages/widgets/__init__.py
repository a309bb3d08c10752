"""Controls, session state and caching that the pages share."""
