"""Draws one page of a photo or a PDF. It runs in a process of its own, so that no file can crash or stall the server.

Its arguments are those of `main`, and the file is its input. It writes a line of JSON, and then a JPEG.
It imports nothing of Claimclock's, which keeps its start short.
"""

import json
import sys
from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PIL.Image import Image

MOST_PIXELS, MOST_PAGES = 120_000_000, 200
MOST_MEMORY = 2 * 2**30
_PHOTO_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "TIFF", "BMP", "AVIF", "HEIF")
_PHOTO_BEGINNINGS = (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"II*\0", b"MM\0*", b"BM")
_HEIF_BRANDS = (b"heic", b"heix", b"hevc", b"heim", b"heis", b"mif1", b"msf1", b"avif")


class NoPicture(Exception):
    """Its argument says why: `pixels`, `password` or `page`."""


def is_photo(content: bytes) -> bool:
    is_heif = content[4:8] == b"ftyp" and content[8:12] in _HEIF_BRANDS
    return is_heif or content.startswith(_PHOTO_BEGINNINGS) or content[8:12] == b"WEBP"


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024] and not content.startswith(b"PK")


def _photo(content: bytes, page: int, side: int) -> tuple["Image", int]:
    from pi_heif import register_heif_opener  # type: ignore[import-untyped]
    from PIL import Image, ImageOps

    register_heif_opener()
    Image.MAX_IMAGE_PIXELS = None  # Checked below, for each page.
    photo = Image.open(BytesIO(content), formats=_PHOTO_FORMATS)
    # A scanner's TIFF has pages. The further frames of other formats are an animation or a depth map.
    pages = getattr(photo, "n_frames", 1) if photo.format == "TIFF" else 1
    if page > pages:
        raise NoPicture("page")
    if pages > 1:
        photo.seek(page - 1)
    if photo.width * photo.height > MOST_PIXELS:
        raise NoPicture("pixels")
    photo.draft(None, (side, side))
    picture = ImageOps.exif_transpose(photo)
    if picture.mode.startswith("I;16"):
        picture = picture.convert("I").point(lambda value: value / 256)
    if picture.mode not in ("RGB", "RGBA"):
        picture = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
        picture.info.pop("icc_profile", None)
    picture.thumbnail((side, side))
    if picture.has_transparency_data:
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture.convert("RGBA"))
    return picture, pages


def _pdf_page(content: bytes, page: int, side: int) -> tuple["Image", int]:
    import pypdfium2  # type: ignore[import-untyped]

    try:
        document = pypdfium2.PdfDocument(content)
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise NoPicture("password") from None
        raise
    if page > len(document):
        raise NoPicture("page")
    document.init_forms()
    sheet = document[page - 1]
    return sheet.render(scale=side / max(sheet.get_size())).to_pil(), len(document)


def _limit_this_process(cpu_seconds: int) -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds + 1))
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))


def main(page: int, side: int, cpu_seconds: int) -> None:
    _limit_this_process(cpu_seconds)
    content, jpeg = sys.stdin.buffer.read(), BytesIO()
    said: dict[str, object]
    try:
        picture, pages = (_photo if is_photo(content) else _pdf_page)(content, page, side)
        picture.convert("RGB").save(jpeg, "JPEG", quality=82, icc_profile=picture.info.get("icc_profile"))
        said = {"pages": pages}
    except NoPicture as reason:
        said = {"failure": reason.args[0]}
    except MemoryError:
        said = {"failure": "effort"}
    except ImportError:
        raise  # The installation's fault, not the file's.
    except Exception:
        said = {"failure": "broken"}
    sys.stdout.buffer.write(json.dumps(said).encode() + b"\n" + jpeg.getvalue())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
