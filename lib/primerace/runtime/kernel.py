"""The kernel that runs our notebooks. It reads none of the user's settings or start-up files."""

import os

from ipykernel.kernelapp import IPKernelApp

from .messages import format_warning
from .settings import import_matplotlib_without_settings


class PlainKernel(IPKernelApp):
    def load_config_file(self, *_: object, **__: object) -> None:
        """Not even those of the system, which no environment variable hides."""

    def init_code(self) -> None:
        """Neither the start-up folders nor PYTHONSTARTUP."""


def main() -> None:
    import_matplotlib_without_settings()
    kernel = PlainKernel.instance(ignore_cwd=True, log_level="CRITICAL")
    try:
        kernel.initialize()
    except Exception as problem:  # such as a port that another program has just taken
        os.write(2, format_warning(f"a kernel could not start: {problem}").encode())
        os._exit(1)  # its threads would keep it alive
    kernel.start()


if __name__ == "__main__":
    main()
