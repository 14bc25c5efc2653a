"""The track diagram, drawn from the track graph: `_unroll`, then `_arrange`, then `_plan`, then `_svg`."""

from stellwerk.reports.diagram._svg import diagram, style_sheet

__all__ = ["diagram", "style_sheet"]
