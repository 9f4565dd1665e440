"""The templates, and what they can call. Everything put into them is escaped."""

import hashlib
from functools import cache, partial
from pathlib import Path
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app.pages import formats, session, words
from app.pages.charts import sizes
from lotsmith import wording

FOLDER = Path(__file__).parent


@cache
def asset(name: str) -> str:
    """The address of a static file, which changes when the file does."""
    return f"/static/{name}?v={hashlib.sha256((FOLDER / 'static' / name).read_bytes()).hexdigest()[:10]}"


_templates = Environment(
    loader=FileSystemLoader(FOLDER / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(
    asset=asset, zip=zip, wording=wording, words=words, size_charts=sizes, address=formats.address
)
_templates.filters.update(
    number=formats.number,
    tenths=formats.tenths,
    many=formats.many,
    seconds_since=formats.seconds_since,
    signed=formats.signed,
    percent=formats.percent,
    duration=formats.duration,
    moment=formats.moment,
    counted=wording.counted,
    sentence=formats.sentence,
    plain=words.plain,
)


def render(request: Request, template: str, status_code: int = 200, **context: Any) -> Response:
    html = _templates.get_template(template).render(
        path=request.url.path,
        visitor=getattr(request.state, "visitor", None),
        form_token=partial(session.form_token, request),
        **context,
    )
    return HTMLResponse(html.encode(errors="replace"), status_code)
