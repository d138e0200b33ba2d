"""Installs the product away from the checkout, and runs the demo and the UI from there.

python .ci/check_install.py          from a built wheel
python .ci/check_install.py --git    from this repository's git URL, at its last commit
"""

import json
import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import venv
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
UI_PATIENCE = 180
PARTITIONS = (
    '{ assetNodeOrError(assetKey: {path: ["reconciliation"]}) '
    "{ ... on AssetNode { partitionKeys } } }"
)


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "env", with_pip=True)
        scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        source = f"git+{ROOT.as_uri()}" if "--git" in sys.argv else build_wheel(folder)
        install = [scripts / "pip", "install", "-q", "-c", ROOT / "constraints.txt", source]
        subprocess.run(install, check=True, cwd=folder)
        subprocess.run([scripts / "ulae", "run"], check=True, cwd=folder, stdout=subprocess.DEVNULL)
        (year,) = (folder / "ulae-output").glob("[0-9]*")
        for pattern in ("reserves.csv", "*.xlsx", "*.html"):
            if not list(year.glob(pattern)):
                sys.exit(f"The installed demo wrote no {pattern}.")
        check_ui(scripts / "ulae", folder, year.name)
    print("The installed package runs the demo and serves the UI.")


def build_wheel(folder: Path) -> Path:
    build = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", str(folder), str(ROOT)]
    subprocess.run(build, check=True)
    (wheel,) = folder.glob("*.whl")
    return wheel


def check_ui(ulae: Path, folder: Path, year: str) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = folder / "ui.log"
    with log.open("wb") as output:
        server = subprocess.Popen(
            [ulae, "ui", "--port", str(port)], cwd=folder, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + UI_PATIENCE
        while year not in partitions(port):
            if server.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The installed UI did not offer {year}.\n{log.read_text()}")
            time.sleep(1)
    finally:
        server.send_signal(signal.SIGTERM)
        server.wait(60)


def partitions(port: int) -> list[str]:
    request = urllib.request.Request(
        f"http://127.0.0.1:{port}/graphql",
        json.dumps({"query": PARTITIONS}).encode(),
        {"Content-Type": "application/json"},
    )
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(request, timeout=10) as response:
            return list(json.load(response)["data"]["assetNodeOrError"].get("partitionKeys", []))
    except OSError:
        return []


if __name__ == "__main__":
    main()
