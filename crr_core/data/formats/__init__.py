"""From the bytes of a file to tables, whose cells have no meaning yet."""
