import subprocess
from importlib import metadata

import pytest

import ftsp


def test_the_wheel_holds_the_licences_of_the_command_s_and_the_extension_s_libraries() -> None:
    licences = metadata.distribution("ftsp").read_text("licenses/LICENSE-THIRD-PARTY")
    assert licences is not None
    assert "\n==== sqlx " in licences
    assert "\n==== pyo3 " in licences
    assert "Permission is hereby granted" in licences


def test_the_wheel_says_that_it_lacks_highs(tmp_path):
    with pytest.raises(ValueError, match="has no HiGHS"):
        ftsp.solve("rand50_1", lp="highs")
    campaign = tmp_path / "c.toml"
    campaign.write_text(
        "name = 'c'\ninstances = ['rand50_1']\n[[solver]]\nmethod = 'pbc'\nlp = 'highs'"
    )
    for arguments in (["solve", "rand50_1", "--lp=highs"], ["run", campaign]):
        command = ["ftsp", "--data-dir", tmp_path, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert (done.returncode, done.stdout) == (2, "")
        assert "FEATURES=highs" in done.stderr
