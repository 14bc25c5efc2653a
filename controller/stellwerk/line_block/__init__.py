"""Train messages and the line block between two stations (FV §§ 12 to 17), for one end of one line at a time.

Each message is worked on a draft of that end's state. Free of I/O.
"""

from stellwerk.line_block import _block as block
from stellwerk.line_block import _commands as commands
from stellwerk.line_block import _trips as trips
from stellwerk.line_block import _words as words
from stellwerk.line_block._alone import accept_alone, report_back_alone
from stellwerk.line_block._commands import END_ACTIONS, next_messages
from stellwerk.line_block._decoding import as_stored, from_stored, report_from
from stellwerk.line_block._draft import EndDraft
from stellwerk.line_block._packets import Envelope, Link
from stellwerk.line_block._state import (
    FRONT_IN,
    FRONT_PAST_POST,
    PAST_POST,
    WHOLLY_IN,
    Answer,
    EndState,
    Permit,
    Trip,
    TripPurpose,
    TripStage,
)
from stellwerk.line_block._trips import BELL
from stellwerk.line_block._wording import ASK_SHUNTING, DANGER, named
from stellwerk.line_block._words import BAD_NUMBER

__all__ = [
    "ASK_SHUNTING",
    "BAD_NUMBER",
    "BELL",
    "DANGER",
    "END_ACTIONS",
    "FRONT_IN",
    "FRONT_PAST_POST",
    "PAST_POST",
    "WHOLLY_IN",
    "Answer",
    "EndDraft",
    "EndState",
    "Envelope",
    "Link",
    "Permit",
    "Trip",
    "TripPurpose",
    "TripStage",
    "accept_alone",
    "as_stored",
    "block",
    "commands",
    "from_stored",
    "named",
    "next_messages",
    "report_back_alone",
    "report_from",
    "trips",
    "words",
]
