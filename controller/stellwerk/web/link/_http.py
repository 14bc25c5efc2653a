"""What both sides must know of the API, since the box takes stops while there is no web process."""

COMMAND_PATH = "/api/command"
LONGEST_BODY = 8192
