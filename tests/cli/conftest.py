from tests.cli.running import here  # noqa: F401
