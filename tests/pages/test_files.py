"""Previews, reviewing several files at once, and mending a misfiled one."""

import unicodedata
import zipfile
import zlib
from datetime import datetime
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image
from pypdf import PdfWriter

from claimclock.dossier.archive import dossier
from claimclock.store import files, outbox
from claimclock.web import previews
from claimclock.web.previews import THUMBNAIL, draw
from tests.pages.reader import Reader, file
from tests.support.cases import case

HEIC = Path(__file__).with_name("files").joinpath("sideways.heic").read_bytes()


def photo(kind="JPEG", mode="RGB", orientation=1, **options):
    """Red on the left and blue on the right, as it is stored."""
    picture, exif, out = Image.new("RGB", (800, 400), "blue"), Image.Exif(), BytesIO()
    picture.paste("red", (0, 0, 400, 400))
    exif[0x0112] = orientation
    picture.convert(mode).save(out, kind, exif=exif, **options)
    return out.getvalue()


def pdf(pages=1, size=(595, 842), password=None):
    writer, out = PdfWriter(), BytesIO()
    for _ in range(pages):
        writer.add_blank_page(*size)
    if password:
        writer.encrypt(password)
    writer.write(out)
    return out.getvalue()


def png_that_claims(width, height):
    content = photo("PNG")
    header = b"IHDR" + width.to_bytes(4) + height.to_bytes(4) + content[24:29]
    return content[:12] + header + zlib.crc32(header).to_bytes(4) + content[33:]


def opened(content):
    return Image.open(BytesIO(content))


def sent(department, claim, name, document="", content=None, at="2025-03-04T10:00+03:00", by=None):
    with department.store.db.write() as connection:
        serial = department.store.load(connection, claim).row.serial
        return files.attach(
            connection, serial, document, name, content or name.encode(), by, datetime.fromisoformat(at)
        )


def kept(department, claim):
    with department.store.db.read() as connection:
        found = files.attachments_of(connection, department.store.load(connection, claim).row.serial)
    return [(each.name, each.document, each.status) for each in found]


@pytest.mark.parametrize(
    "content", [HEIC, *(photo(kind, orientation=6) for kind in ("JPEG", "TIFF", "WEBP"))], ids=range(4)
)
def test_a_photo_is_turned_upright(content):
    picture = opened(draw(content, THUMBNAIL).picture)
    assert picture.height == 2 * picture.width <= 320
    (top_red, _, top_blue), (red, _, blue) = (picture.getpixel((9, y)) for y in (5, picture.height - 5))
    assert top_red > 200 > top_blue and blue > 200 > red
    assert not picture.getexif()


@pytest.mark.parametrize(
    ("kind", "mode"), [("JPEG", "CMYK"), ("JPEG", "L"), ("PNG", "P"), ("PNG", "LA"), ("PNG", "I;16"), ("TIFF", "1")]
)
def test_any_colour_mode_is_drawn(kind, mode):
    assert opened(draw(photo(kind, mode), THUMBNAIL).picture).size == (320, 160)


def test_pages_are_counted_and_a_giant_one_is_drawn_small():
    scan = photo("TIFF", save_all=True, append_images=[Image.new("L", (100, 200))])
    assert (draw(scan, 2).pages, opened(draw(scan, 2).picture).size) == (2, (100, 200))
    assert max(opened(draw(pdf(size=(10**7, 10**7)), 1).picture).size) in (1800, 1801)
    assert draw(pdf(3), 4).failure == "page"


@pytest.mark.parametrize(
    ("failure", "content"),
    [
        ("kind", b"<svg onload='x()'/>"),
        ("broken", photo()[:700]),
        ("broken", HEIC[:300]),
        ("broken", b"%PDF-1.7 and no more"),
        ("password", pdf(password="sample")),
        ("pixels", png_that_claims(60_000, 60_000)),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_drawn_says_why(failure, content):
    assert draw(content, THUMBNAIL) == (None, 0, failure)


def test_a_pdf_that_takes_endless_work_is_given_up(monkeypatch):
    """Twelve nested forms, each of which draws the next ten times."""
    monkeypatch.setattr(previews, "MOST_CPU_SECONDS", 1)
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R/Resources<</XObject<</F 5 0 R>>>>>>",
    ]
    for number in range(4, 17):
        stream = b"/F Do " * 10 if number < 16 else b"0 0 99 99 re f"
        form = b"/Subtype/Form/BBox[0 0 99 99]/Resources<</XObject<</F %d 0 R>>>>" % (number + 1)
        objects.append(b"<<%s/Length %d>>stream\n%s\nendstream" % (form, len(stream), stream))
    body = b"".join(b"%d 0 obj\n%s\nendobj\n" % each for each in enumerate(objects, 1))
    assert draw(b"%PDF-1.4\n" + body + b"trailer<</Root 1 0 R>>", THUMBNAIL).failure == "effort"


async def test_a_picture_is_drawn_once_but_a_slow_attempt_is_made_again(department, reader, monkeypatch):
    claim, handler = await department.register(case()), reader("handler")
    address = f"/claims/{claim}/files/{sent(department, claim, 'no ending', content=photo())}/thumbnail"
    kinds = []
    for seconds in (0, 30, 0):
        monkeypatch.setattr(previews, "MOST_SECONDS", seconds)
        kinds.append((await handler.http.get(address)).headers["content-type"])
    assert kinds == ["image/svg+xml", "image/jpeg", "image/jpeg"]


async def test_the_viewer_turns_pages_up_to_its_limit(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    long, broken = sent(department, claim, "a.pdf", content=pdf(201)), sent(department, claim, "b.jpg", "", b"BM")
    here = f"/claims/{claim}/files/{long}"
    page = await handler.open(f"{here}/view", page=200)
    assert "Страница 200 из 201" in page.text and page.links(f"{here}/view") == [f"{here}/view?page=199"]
    assert opened((await handler.http.get(page.attribute("picture", "src"))).content).height == 1800
    assert (await handler.http.get(f"{here}/pages/201")).status_code == 404
    assert "повреждён" in (await handler.open(f"/claims/{claim}/files/{broken}/view")).text
    other = await department.register(case())
    assert (await handler.http.get(f"/claims/{other}/files/{long}/thumbnail")).status_code == 404


async def test_several_files_are_accepted_at_once_each_document_from_its_arrival(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    ticked = [
        sent(department, claim, "page 2", "inventory", at="2025-03-06T10:00+03:00"),
        sent(department, claim, "page 1", "inventory", at="2025-03-05T10:00+03:00"),
        sent(department, claim, "application", "application"),
        sent(department, claim, "photo"),
    ]
    sent(department, claim, "left")
    form = (await handler.open(f"/claims/{claim}", tab="files")).form("/files/accept")
    for _ in range(2):
        assert (await handler.send(form, {"files": ticked})).status == 200
    assert [status for *_, status in kept(department, claim)] == ["accepted"] * 4 + ["pending"]
    journal = [(each["documents"], each["at"][:10]) for each in department.show(claim)["journal"]]
    assert journal == [(["application"], "2025-03-04"), (["inventory"], "2025-03-05")]
    assert (await handler.send(form, {"files": [999]})).status == 409


async def test_a_rejection_that_fails_keeps_its_reason(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    *_, last = (sent(department, claim, f"scan {number}", "inventory") for number in range(5))
    form = (await handler.open(f"/claims/{claim}/files/{last}/view")).form("/reject")
    await department.take(claim, "receive_documents", documents=["inventory"])
    page = await handler.send(form, reason="Не читается")
    assert (page.status, page.form(f"/{last}/reject").values["reason"]) == (409, ["Не читается"])


async def test_a_file_under_no_document_is_accepted_as_one(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    form = (await handler.open(f"/claims/{claim}/files/{sent(department, claim, 'scan')}/view")).form("/accept")
    assert (await handler.send(form, document="none")).status == 422
    await handler.send(form, document="inventory")
    assert kept(department, claim) == [("scan", "inventory", "accepted")]
    assert [each["at"][:10] for each in department.show(claim)["journal"]] == ["2025-03-04"]


async def test_a_file_moves_to_another_claim_and_both_keep_a_trace(department, reader):
    wrong, right = [await department.register(case(claim={"number": number})) for number in ("У-1", "У-2")]
    handler, viewer = reader("handler"), f"/claims/{wrong}/files/{sent(department, wrong, 'опись.pdf')}/view"
    form = (await handler.open(viewer)).form("/move")
    assert (await handler.send(form, claim="У-3")).status == 422
    asked = await handler.send(form, claim="у-2")
    assert "Перенести в дело У-2?" in asked.text and kept(department, right) == []

    page = await handler.send(asked.form("/move"), document="inventory")
    assert "опись.pdf перенесён в дело У-2" in page.text
    assert "перенесён из дела У-1" in (await handler.open(f"/claims/{right}", tab="files")).text
    assert (kept(department, wrong), kept(department, right)) == ([], [("опись.pdf", "inventory", "pending")])
    assert (await handler.send(asked.form("/move"))).status == (await handler.open(viewer)).status == 404


async def test_a_file_moves_to_another_document_unless_it_is_there_already(department, reader):
    claim, handler = await department.register(case()), reader("handler")
    moved, _ = (sent(department, claim, "scan", document, by="handler") for document in ("", "application"))
    form = (await handler.open(f"/claims/{claim}/files/{moved}/view")).form("/move")
    statuses = [(await handler.send(form, document=each)).status for each in ("application", "none", "inventory")]
    assert statuses == [409, 422, 200]
    assert kept(department, claim)[0] == ("scan", "inventory", "accepted")


async def test_a_removed_file_leaves_a_trace_and_can_be_restored(department_on_each_database):
    department = department_on_each_database
    claim, handler = await department.register(case()), Reader(department, "handler")
    here = f"/claims/{claim}/files/{sent(department, claim, 'чужой паспорт.jpg')}"
    form = (await handler.open(f"{here}/view")).form("/remove")
    for _ in range(2):
        page = await handler.send(form, reason="Не из этого дела")
    assert page.text.count("чужой паспорт.jpg убран: Не из этого дела") == 1
    for address in (here, f"{here}/thumbnail", f"{here}/view"):
        assert (await handler.http.get(address)).status_code == 404
    archive = zipfile.ZipFile(BytesIO(dossier(department.store, claim, department.services.clock()).content))
    assert not [name for name in archive.namelist() if name.startswith("files/")]
    assert (await department.http("handler").get("/api/v1/claims?view=uploads")).json()["total"] == 0

    assert "возвращён" in (await handler.send(page.form("/restore"))).text
    assert kept(department, claim) == [("чужой паспорт.jpg", "", "pending")]


@pytest.mark.parametrize("form", ["NFC", "NFD"])
async def test_a_name_keeps_its_letters(department, reader, form):
    claim, handler = await department.register(case()), reader("handler")
    name = "Йошкар-Ола, ёлка é हिन्दी نامه\u200cها.jpg"
    upload = (await handler.open(f"/claims/{claim}", tab="files")).form("/files")
    await handler.send(upload, files=file(unicodedata.normalize(form, name)))
    assert kept(department, claim) == [(name, "", "accepted")]


async def test_the_handler_hears_of_a_colleagues_upload_but_not_of_their_own(department, reader):
    claim = await department.register(case(claim={"handler": "handler"}))
    for login in ("handler", "supervisor"):
        user = reader(login)
        await user.send((await user.open(f"/claims/{claim}")).form("/files"), files=file(login, login.encode()))
    with department.store.db.read() as connection:
        [news] = outbox.notices_for(connection, "handler", "news")
    assert "New files from supervisor: supervisor." in news.details


def test_a_name_loses_only_what_could_mislead():
    assert files.file_name("C:\\dir/Снимок\u202f10.15\u00a0a\u202egpj.exe\0") == "Снимок 10.15 agpj.exe"
    assert files.file_name("\u200d ") == "file"
    assert files.file_name("й" * 300 + ".pdf")[-22:] == "й…" + "й" * 16 + ".pdf"
