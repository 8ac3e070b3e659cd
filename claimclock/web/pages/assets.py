"""The stylesheets, the scripts and the icon. An address changes with its content, so browsers may keep them."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

FOLDER = Path(__file__).parent.parent / "static"
_BY_SUFFIX = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
TYPES = {each.name: _BY_SUFFIX[each.suffix] for each in FOLDER.iterdir() if each.suffix in _BY_SUFFIX}
router = APIRouter()


@cache
def _content(name: str) -> bytes:
    return (FOLDER / name).read_bytes()


@cache
def asset(name: str) -> str:
    return f"/static/{name}?v={sha256(_content(name)).hexdigest()[:10]}"


@router.get("/static/{name}")
def static_file(name: str) -> Response:
    if name not in TYPES:
        raise HTTPException(404)
    return Response(_content(name), media_type=TYPES[name], headers={"Cache-Control": "public, max-age=31536000"})
