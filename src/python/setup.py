"""Builds the C library of this repository with CMake, and puts it into the package."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]
HEADER = ROOT / "include/pumice/base.h"


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if shutil.which("cmake") is None:
            raise SystemExit("Pumice needs CMake and a C compiler; its README lists the packages")
        package = Path(self.get_package_dir("pumice") if self.editable_mode else f"{self.build_lib}/pumice")
        with tempfile.TemporaryDirectory() as build:
            options = shlex.split(os.environ.get("CMAKE_ARGS", ""))
            subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DCMAKE_BUILD_TYPE=Release", *options], check=True)
            subprocess.run(["cmake", "--build", build, "--target", "pumice", "--parallel", str(os.cpu_count() or 1)], check=True)
            shutil.copy(next(path for path in Path(build).glob("libpumice.*") if not path.is_symlink()), package / "libpumice.so")


class WithMachineCode(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


if not HEADER.exists():
    raise SystemExit("Pumice is built from its whole repository; install it from the repository's URL, with #subdirectory=src/python")
setup(
    version=re.findall(r'#define PUM_VERSION "(.*)"', HEADER.read_text(encoding="utf-8"))[0],
    cmdclass={"build_py": BuildWithLibrary},
    distclass=WithMachineCode,
)
