FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    PIP_NO_CACHE_DIR=1 \
    NUMBA_CACHE_DIR=/var/cache/lotsmith \
    LOTSMITH_DATA_DIR=/var/lib/lotsmith

RUN useradd --uid 10001 --create-home lotsmith \
    && install -d -o lotsmith -g lotsmith /var/cache/lotsmith /var/lib/lotsmith

WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY lotsmith lotsmith
COPY app app
COPY worker worker
COPY migrations migrations
RUN pip install --constraint constraints.txt .

USER 10001
WORKDIR /home/lotsmith
RUN lotsmith warm-up

EXPOSE 8000
CMD ["lotsmith", "api", "--host", "0.0.0.0", "--port", "8000"]
