FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY . .
# No cache mount: it needs BuildKit, which Debian's Docker and Compose do not use by default.
RUN cargo build --release --locked && cp target/release/ftsp /usr/local/bin/ && rm -r target

FROM debian:bookworm-slim
# `ftsp suite install` fetches TSPLIB with pip.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates python3-pip \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/ftsp ftsp
COPY --from=build /usr/local/bin/ftsp /usr/local/bin/
USER ftsp
ENV FTSP_DATA_DIR=/var/lib/ftsp
CMD ["ftsp", "--help"]
