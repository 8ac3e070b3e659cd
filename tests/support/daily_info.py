"""A stand-in for the Bank of Russia's DailyInfo service, on the loopback interface."""

import re
import threading
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from claimclock.law.tables import load_law

LAW = load_law()
KNOWN_THROUGH = LAW.key_rate.confirmed_through


def envelope(rows):
    listed = "".join(f"<KR><DT>{day}T00:00:00+03:00</DT><Rate>{rate}</Rate></KR>" for day, rate in reversed(rows))
    return (
        '<?xml version="1.0" encoding="utf-8"?><soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">'
        '<soap:Body><KeyRateXMLResponse xmlns="http://web.cbr.ru/"><KeyRateXMLResult>'
        f'<KeyRate xmlns="">{listed}</KeyRate></KeyRateXMLResult></KeyRateXMLResponse></soap:Body></soap:Envelope>'
    )


class DailyInfo:
    """`changes` are sample rates after the built-in table's. `spoil` turns the right rows into the answer's text."""

    def __init__(self):
        self.changes, self.spoil, self.status, self.asked, self.url = {}, envelope, 200, [], ""

    def answer(self, request):
        since, through = (
            date.fromisoformat(re.search(f"<{name}>(.{{10}})", request)[1]) for name in ("fromDate", "ToDate")
        )
        self.asked.append((since, through))
        days = (since + timedelta(offset) for offset in range((through - since).days + 1))
        return self.spoil([(day, self.rate_on(day)) for day in days if LAW.calendar.is_working(day)]).encode()

    def rate_on(self, day):
        earlier = [since for since in self.changes if since <= day]
        return self.changes[max(earlier)] if earlier else LAW.key_rate.on(day)


@contextmanager
def daily_info():
    service = DailyInfo()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            content = service.answer(self.rfile.read(int(self.headers["Content-Length"])).decode())
            self.send_response(service.status if "web.cbr.ru/KeyRateXML" in self.headers["SOAPAction"] else 500)
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        service.url = f"http://127.0.0.1:{server.server_port}/DailyInfo.asmx"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield service
        finally:
            server.shutdown()
