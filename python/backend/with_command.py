"""Maturin's build backend, which adds the `ftsp` command and the libraries' licences to a wheel."""

import json
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]

# pip installs what lies here beside Python's own programs.
SCRIPTS = Path("ftsp._native.data/scripts")
LICENCES = Path("LICENSE-THIRD-PARTY")


@contextmanager
def third_party_licences() -> Iterator[None]:
    """Keep the file in place while maturin lists the licence files, or packs them."""
    command = ["sh", "scripts/licences", "ftsp", "ftsp-python"]
    LICENCES.write_bytes(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    try:
        yield
    finally:
        LICENCES.unlink()


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: Mapping[str, Any] | None = None
) -> str:
    with third_party_licences():
        return str(maturin.prepare_metadata_for_build_wheel(metadata_directory, config_settings))


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    build = [
        "cargo",
        "build",
        "--locked",
        "--release",
        "--package",
        "ftsp",
        "--message-format=json-render-diagnostics",
    ]
    messages = subprocess.run(build, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    [binary] = filter(None, (json.loads(message).get("executable") for message in messages))
    SCRIPTS.mkdir(parents=True, exist_ok=True)
    try:
        shutil.copy(binary, SCRIPTS)
        with third_party_licences():
            return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    finally:
        shutil.rmtree(SCRIPTS.parent)
