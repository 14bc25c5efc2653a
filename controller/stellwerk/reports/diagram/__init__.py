"""The track diagram, drawn from the track graph: `_unroll`, then `_arrange`, then `_plan`, then `_svg`."""

from stellwerk.reports.diagram._marks import Still, Strip, marked
from stellwerk.reports.diagram._svg import diagram, diagram_as_utf8, style_sheet

__all__ = ["Still", "Strip", "diagram", "diagram_as_utf8", "marked", "style_sheet"]
