"""The frame that every report shares. Whatever a template is given is escaped."""

from typing import Any

import jinja2

from catchment.outputs.report import formatting


def render_page(template: str, **content: Any) -> str:
    """Fill a template that extends page.html.jinja."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("catchment.outputs.report", "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        name: getattr(formatting, name)
        for name in (
            "counted",
            "fixed",
            "number",
            "percent",
            "scientific",
            "shared_decimals",
            "unit",
        )
    }
    return environment.get_template(template).render(content)
