"""Follows the manual as a reader would, against an installed Pumice.

    follow.py BUILD_FOLDER PAGE...

A block after a line that ends in `name`: is saved under that name. In a `console` block, each line
after "$ " is run, and must succeed. The lines below it must be among those of its output, in order;
"..." in them stands for anything. Links must lead somewhere.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"(?:`([\w./-]+)`:\n\n)?```(\w*)\n(.*?)```", re.DOTALL)


def run(command: str, expected: list[str], folder: Path, environment: dict[str, str]) -> None:
    result = subprocess.run(
        ["bash", "-c", command], cwd=folder, env=environment, text=True, errors="replace",
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False,
    )
    lines = (" ".join(line.split()) for line in result.stdout.splitlines())
    patterns = [".*".join(map(re.escape, " ".join(line.split()).split("..."))) for line in expected if line.strip(". ")]
    if result.returncode != 0 or not all(any(re.fullmatch(pattern, line) for line in lines) for pattern in patterns):
        sys.exit(f"$ {command}\n{result.stdout}exit {result.returncode}; the manual has:\n" + "\n".join(expected))


def follow(page: Path, folder: Path, environment: dict[str, str]) -> int:
    count = 0
    for name, language, body in BLOCK.findall(page.read_text()):
        if name:
            (folder / name).write_text(body)
        for step in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:] if language == "console" else []:
            command, *expected = step.replace("\\\n", "").splitlines()
            run(command, expected, folder, environment)
            count += 1
    return count


def check_links(page: Path) -> None:
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE) if anchor else []
        anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        if not target.exists() or (anchor and anchor not in anchors):
            sys.exit(f"{page}: the link {path}#{anchor} leads nowhere")


def main(build: str, pages: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch) / "prefix"
        subprocess.run(["cmake", "--install", build, "--prefix", prefix], stdout=subprocess.DEVNULL, check=True)
        libraries = next(prefix.rglob("libpumice.a")).parent
        environment = os.environ | {
            "PATH": f"{prefix}/bin:{Path(sys.executable).parent}:{os.environ['PATH']}", "CMAKE_PREFIX_PATH": str(prefix),
            "PYTHONPATH": str(next(prefix.rglob("py.typed")).parents[1]), "PYTHONDONTWRITEBYTECODE": "1",
            "LD_LIBRARY_PATH": str(libraries), "PKG_CONFIG_PATH": f"{libraries}/pkgconfig",
        }
        for page in map(Path, pages):
            check_links(page)
            if count := follow(page, Path(tempfile.mkdtemp(dir=scratch)), environment):
                print(f"{page}: {count} commands", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
