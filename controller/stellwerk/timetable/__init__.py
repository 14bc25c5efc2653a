"""Model time, the timetable's CSV, and the crossings and messages that follow from it. Free of I/O."""

from stellwerk.layout import TRAIN_NUMBER
from stellwerk.timetable._clock import DAY, Clock, time_of_day
from stellwerk.timetable._plan import Call, Plan, plan_from

__all__ = ["DAY", "TRAIN_NUMBER", "Call", "Clock", "Plan", "plan_from", "time_of_day"]
