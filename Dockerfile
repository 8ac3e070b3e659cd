FROM python:3.12.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    CLAIMCLOCK_DATA_DIR=/data \
    CLAIMCLOCK_HOST=0.0.0.0

WORKDIR /app
COPY requirements.txt ./
RUN pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY claimclock claimclock
RUN pip install --no-cache-dir --no-deps . \
    && useradd --system --uid 10001 claimclock \
    && install -d -o claimclock -m 700 /data

USER claimclock
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=7)"]
CMD ["claimclock", "serve"]
