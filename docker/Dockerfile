# The API or a worker. From the repository's root: docker build -f docker/Dockerfile -t ddsolve .

FROM python:3.13-bookworm AS build
WORKDIR /source
COPY pyproject.toml CMakeLists.txt README.md LICENSE ./
COPY native native
COPY service service
RUN python -m venv /opt/ddsolve && /opt/ddsolve/bin/pip install --no-cache-dir .

FROM python:3.13-slim-bookworm
RUN useradd --uid 10001 --create-home ddsolve && install -d -o ddsolve /data
COPY --from=build /opt/ddsolve /opt/ddsolve
COPY docker/healthcheck.py /opt/ddsolve/healthcheck.py
ENV PATH=/opt/ddsolve/bin:$PATH \
    DDSOLVE_HOST=0.0.0.0 \
    DDSOLVE_DATA_DIR=/data
USER 10001
EXPOSE 8000
HEALTHCHECK CMD ["python", "/opt/ddsolve/healthcheck.py"]
ENTRYPOINT ["ddsolve"]
CMD ["serve"]
