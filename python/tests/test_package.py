from importlib import metadata


def test_the_wheel_holds_the_licences_of_the_command_s_and_the_extension_s_libraries() -> None:
    licences = metadata.distribution("ftsp").read_text("licenses/LICENSE-THIRD-PARTY")
    assert licences is not None
    assert "\n==== sqlx " in licences
    assert "\n==== pyo3 " in licences
    assert "Permission is hereby granted" in licences
