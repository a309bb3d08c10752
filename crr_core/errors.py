"""The errors CRR raises on purpose. Each message names the cause and the remedy, in plain text."""


class CRRError(ValueError):
    """Base of every error that a user can mend."""


class InputError(CRRError):
    """A file, a column or a setting cannot be used as given."""


class NotIdentifiedError(CRRError):
    """The chosen lists do not overlap in every way that the method needs."""
