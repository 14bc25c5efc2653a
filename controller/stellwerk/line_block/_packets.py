"""Telling a neighbour's newest packet from one that is repeated, late, or left from yesterday.

Each box draws a new `life` when it starts. A packet counts only if it echoes the receiver's present challenge, and has
a higher number than the last that counted. The challenge changes whenever another life is heard, so a life that has
ended can never be believed again.
"""

from typing import NamedTuple


class Envelope(NamedTuple):
    life: str
    number: int
    challenge: str
    echo: str


class Link(NamedTuple):
    life: str
    sent: int = 0
    round: int = 0
    their_life: str = ""
    their_challenge: str = ""
    seen: int = 0  # the highest number from that life

    @property
    def challenge(self) -> str:
        return f"{self.life}/{self.round}"

    def sending(self) -> tuple["Link", Envelope]:
        return self._replace(sent=self.sent + 1), Envelope(
            self.life, self.sent + 1, self.challenge, self.their_challenge
        )

    def receiving(self, envelope: Envelope) -> tuple["Link", bool]:
        """Also whether what is in the envelope counts."""
        link = self
        if envelope.life != self.their_life:
            link = self._replace(round=self.round + 1, their_life=envelope.life, seen=0)
        if envelope.number <= link.seen:
            return link, False
        return link._replace(their_challenge=envelope.challenge, seen=envelope.number), envelope.echo == link.challenge
