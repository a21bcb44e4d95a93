"""Reports: single HTML files that open offline and need no script."""

from catchment.outputs.report.run_report import render_report

__all__ = ["render_report"]
