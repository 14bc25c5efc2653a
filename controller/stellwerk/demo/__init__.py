"""The evening that `stellwerk demo` plays, with only the commands that people have."""

from stellwerk.demo._evening import evening
from stellwerk.demo._story_player import StoryPlayer

__all__ = ["StoryPlayer", "evening"]
