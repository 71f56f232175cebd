"""A copy of the tree, in which mutants are built and tests are run one by one."""

import contextlib
import os
import pwd
import re
import shutil
import signal
import subprocess
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from mutants import Mutant, changed

CORES = len(os.sched_getaffinity(0))
TICK = 0.1  # seconds
BUILD_SECONDS = 1000
MOST_BYTES = 6 << 30
# The same files are built again and again, which ccache makes quick, if it is there.
CACHED = ["-DCMAKE_C_COMPILER_LAUNCHER=ccache"] if shutil.which("ccache") else []
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "ASAN_OPTIONS": "abort_on_error=1:allocator_may_return_null=1:hard_rss_limit_mb=6000"}


@dataclass(frozen=True)
class Stage:
    name: str
    folder: str
    options: tuple[str, ...]  # for CMake
    target: str  # a Criterion program; or all, for what else CTest runs
    seconds: float  # after which one test is taken to hang


@dataclass(frozen=True)
class Test:
    stage: Stage
    name: str

    def command(self) -> list[str]:
        folder = self.stage.folder
        if self.stage.target == "all":
            return ["ctest", "--test-dir", folder, "--no-tests=error", "-R", f"^{re.escape(self.name)}$"]
        return [f"{folder}/{self.stage.target}", "--filter", self.name]


def kill_marked(mark: str) -> None:
    """Criterion's workers detach themselves, so they are found by their environment."""
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if mark.encode() in (folder / "environ").read_bytes():
                os.kill(int(folder.name), signal.SIGKILL)


class Workshop:
    def __init__(self, root: Path, copy: Path) -> None:
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(root, copy, ignore=shutil.ignore_patterns("build", ".git"))
        self.copy = copy
        # A mutant may do anything. With root's rights, it could rename its output over /dev/null.
        self.user = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        if self.user is not None:
            for path in [copy, *copy.rglob("*")]:
                os.chown(path, self.user.pw_uid, self.user.pw_gid, follow_symlinks=False)
        self.sources = {path.relative_to(copy): path.read_text() for path in sorted(copy.glob("src/*/*.[ch]"))}

    def as_user(self, command: list[str]) -> list[str]:
        if self.user is None:
            return command
        return ["setpriv", f"--reuid={self.user.pw_uid}", f"--regid={self.user.pw_gid}", "--clear-groups", *command]

    def rows_of(self, command: list[str]) -> list[str]:
        return subprocess.check_output(self.as_user(command), cwd=self.copy, text=True).splitlines()

    def succeeds(self, command: list[str], seconds: float, stop: threading.Event | None = None) -> bool:
        mark = uuid.uuid4().hex
        with subprocess.Popen(
            self.as_user(command), cwd=self.copy, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            env=os.environ | ENVIRONMENT | {"PUMICE_MUTATION_RUN": mark, "HOME": str(self.copy)},
        ) as process:
            try:
                # Ticks are counted, and not the clock, so that a run that was suspended takes no mutant for one that hangs.
                for _ in range(round(seconds / TICK)):
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        return process.wait(TICK) == 0
                    if stop is not None and stop.is_set():
                        break
                return False
            finally:
                kill_marked(mark)
                process.kill()

    def builds(self, stage: Stage, mutants: list[Mutant]) -> bool:
        """With those mutants, and no others."""
        for path, source in self.sources.items():
            text = changed(source, [mutant for mutant in mutants if mutant.path == path])
            if text != (self.copy / path).read_text():
                (self.copy / path).write_text(text)
        return (
            (self.copy / stage.folder).exists()
            or self.succeeds(["cmake", "-B", stage.folder, "-DPUMICE_TESTS=ON", *CACHED, *stage.options], BUILD_SECONDS)
        ) and self.succeeds(["cmake", "--build", stage.folder, "--target", stage.target, "--parallel", str(CORES)], BUILD_SECONDS)

    def tests_of(self, stage: Stage) -> list[Test]:
        """Once it is built."""
        if stage.target == "all":
            listing = "\n".join(self.rows_of(["ctest", "--test-dir", stage.folder, "-N"]))
            return [Test(stage, name) for name in re.findall(r"#\d+: (\S+)", listing) if name not in ("code", "mathematics")]
        tests, suite = [], ""
        for row in self.rows_of([f"{stage.folder}/{stage.target}", "--list"]):
            if heading := re.match(r"(\w+): \d+ test", row):
                suite = heading[1]
            else:
                tests.append(Test(stage, f"{suite}/{row.split()[-1]}"))
        return tests

    def first_failure(self, pending: list[Test], share: float = 1) -> Test | None:
        """Takes the tests that pass out of the list, until one fails. They have that share of their time."""
        stop, failures = threading.Event(), []

        def run(test: Test) -> None:
            # The address sanitizer reserves far more than it uses, and keeps its own limit.
            limit = [] if any("SANITIZE" in option for option in test.stage.options) else ["prlimit", f"--data={MOST_BYTES}"]
            if not stop.is_set() and self.succeeds(limit + test.command(), share * test.stage.seconds, stop):
                pending.remove(test)
            elif not stop.is_set():
                failures.append(test)
                stop.set()

        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(run, list(pending)))
        return failures[0] if failures else None
