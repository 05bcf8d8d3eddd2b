"""The one error type that the command line reports without a traceback."""


class AsrfuseError(ValueError):
    """Bad input or settings. The text names the file and line or the record, and the cause."""


class MissingDependencyError(AsrfuseError):
    """An optional dependency is absent. The text names the command that installs it."""

    def __init__(self, feature: str, install_command: str) -> None:
        super().__init__(feature, install_command)

    def __str__(self) -> str:
        return "{} needs a package that is not installed. Install it with: {}".format(*self.args)
