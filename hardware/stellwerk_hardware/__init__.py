"""Buses and typed channels for Stellwerk. Nothing here knows a railway rule.

Only the module `driver` is public. `channels`, `scheduling` and `real_time` are what all buses share, and each kind of
bus has a package of its own.
"""
