"""The papers of Zugleitbetrieb and of train messages. Like the messages in them, they are in German."""

from stellwerk.reports.zlb_papers._pages import PAPERS, neighbours_paper, paper
from stellwerk.reports.zlb_papers._sheets import book, neighbours_book

__all__ = ["PAPERS", "book", "neighbours_book", "neighbours_paper", "paper"]
