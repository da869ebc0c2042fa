"""Maturin's build backend, which also builds the `ftsp` command for the wheel to bring."""

import json
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_sdist,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_wheel,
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
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    finally:
        shutil.rmtree(SCRIPTS.parent)
