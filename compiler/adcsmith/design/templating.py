"""Rendering the templates that lie in a package's `templates` folder."""

from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined, select_autoescape


def render(package: str | None, template: str, **values: Any) -> str:
    """Render a template, which may extend those beside this file. HTML templates escape every value."""
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(each) for each in (package, __package__) if each]),
        autoescape=select_autoescape(["html.j2"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(values)
