"""From a layout to its locking table: every path, the club's corrections, the indexes, and what `check` warns of."""

from stellwerk.table.derivation._budget import Budget, TooMuch
from stellwerk.table.derivation._derive import derive
from stellwerk.table.derivation._detection_review import review_detection
from stellwerk.table.derivation._freeing import Gap, why_never_freed
from stellwerk.table.derivation._index import chain
from stellwerk.table.derivation._paths import TrainPaths
from stellwerk.table.derivation._review import review

__all__ = ["Budget", "Gap", "TooMuch", "TrainPaths", "chain", "derive", "review", "review_detection", "why_never_freed"]
