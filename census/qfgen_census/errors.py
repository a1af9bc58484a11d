"""What stops a census."""


class CensusError(Exception):
    """The run cannot go on. The message names the cause, and the finished parts are kept."""


class PartLost(Exception):
    """A worker died before it had sent all of a part that it had finished."""
