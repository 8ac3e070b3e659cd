"""The report in the pages and over the API."""

from datetime import timedelta

from tests.support.cases import case, paid_and_closed, ready_for_the_act

YEAR = {"since": "2025-01-01", "through": "2025-12-31"}


async def test_every_figure_on_the_page_opens_its_claims(department, reader):
    claim = await department.register(paid_and_closed(holder={"name": "<b>Анна</b>"}))
    supervisor = reader("supervisor")
    report = await supervisor.open("/reports", **YEAR)
    links = set(report.links("/reports/claims"))
    assert len(links) > 40
    for link in links:
        listed = await supervisor.open(link)
        is_an_empty_month = "since=2025-03-01" not in link and "01-01&through=2025-12-31" not in link
        assert listed.links("/claims/") == ([] if is_an_empty_month else [f"/claims/{claim}"]), link
        assert "b" not in (tag for tag, _ in listed.tags)
    (workbook,) = report.links("/reports.xlsx")
    assert (await supervisor.http.get(workbook)).content.startswith(b"PK")


async def test_a_mistaken_period_is_shown_at_its_field(department, reader):
    page = await reader("supervisor").open("/reports", since="2025-05-01", through="2025-04-01")
    assert page.attribute("report-through", "aria-invalid") == "true"
    assert page.attribute("report-since", "value") == "2025-05-01"


async def test_the_api_gives_the_figures_and_their_claims(department):
    claim = await department.register(paid_and_closed())
    async with department.http("supervisor") as http:
        report = (await http.get("/api/v1/reports", params=YEAR)).json()
        assert (report["totals"]["paid"], report["totals"]["median_days"]) == ("200000.00", "9.0")
        assert [(each["peril"], each["reported"]) for each in report["by_peril"]] == [("fire", 1)]
        listed = (await http.get("/api/v1/reports/claims", params=YEAR | {"figure": "paid"})).json()
        assert [(each["id"], each["value"]) for each in listed["items"]] == [(claim, "200000.00")]
        # It was registered today, with its past.
        assert (await http.get("/api/v1/reports", params=YEAR | {"known": "then"})).json()["by_peril"] == []
        for mistake in ({"from": "2025-01-01"}, {"since": "soon"}):
            refused = await http.get("/api/v1/reports", params=mistake)
            assert refused.status_code == 422 and refused.json()["problems"][0]["field"] in mistake


async def test_the_board_opens_a_handlers_deadlines(department, reader):
    notified = (department.services.clock() - timedelta(days=1)).date()
    steps = [*ready_for_the_act(at=None), {"step": "sign_act"}]
    claim, supervisor = await department.register(case(steps=steps, notified=notified)), reader("supervisor")
    (link,) = (await supervisor.open("/board")).links("/board/deadlines")
    assert (await supervisor.open(link)).links("/claims/") == [f"/claims/{claim}"]
