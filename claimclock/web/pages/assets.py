"""The stylesheet, the script and the icon. Their addresses change with their content, so browsers may keep them."""

from functools import cache
from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

FOLDER = Path(__file__).parent.parent / "static"
TYPES = {"site.css": "text/css", "site.js": "text/javascript", "icon.svg": "image/svg+xml"}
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
