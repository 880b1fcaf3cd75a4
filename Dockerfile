FROM python:3.11-slim

# "train" adds self-training on the CPU, and "gpu" on an NVIDIA GPU.
ARG EXTRA=""
COPY pyproject.toml constraints.txt README.md LICENSE /source/
COPY jazu /source/jazu
RUN pip install --no-cache-dir -c /source/constraints.txt "/source${EXTRA:+[$EXTRA]}" \
    && rm -r /source \
    && useradd --create-home --uid 10001 jazu

USER 10001
WORKDIR /home/jazu
ENV JAZU_WEB_HOST=0.0.0.0 JAZU_WEBHOOK_HOST=0.0.0.0 NUMBA_CACHE_DIR=/home/jazu/.cache/numba
ENTRYPOINT ["jazu"]
CMD ["run"]
