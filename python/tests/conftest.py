import json
import subprocess
import sys
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("Agg")


@pytest.fixture
def lfa(tmp_path):
    """Runs the command that the package has installed, and returns its JSON."""

    def run(*words):
        command = [Path(sys.executable).with_name("lfa"), *map(str, words), "--json"]
        return json.loads(subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout)

    return run
