import os
import subprocess
import sys

HELPER = "from lrmodels.methods.kernels import inner\n@inner\ndef value():\n    return {}\n"
CALLER = """from helper import value
from lrmodels.methods.kernels import kernel
@kernel
def call():
    return value()
"""


def call(folder, cache):
    """What the kernel returns in a new process, and whether that announced a compilation."""
    command = [sys.executable, "-B", "-c", "import caller; print(caller.call())"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    return int(done.stdout), "Compiling on first use" in done.stderr


def test_a_kernel_is_compiled_once_and_again_when_a_helper_elsewhere_changes_or_the_cache_is_damaged(
    saved, tmp_path
):
    saved(CALLER, "caller.py")
    saved(HELPER.format(1), "helper.py")
    assert call(tmp_path, tmp_path / "cache") == (1, True)
    assert call(tmp_path, tmp_path / "cache") == (1, False)
    saved(HELPER.format(2), "helper.py")
    assert call(tmp_path, tmp_path / "cache") == (2, True)
    for index in tmp_path.glob("cache/**/*.nbi"):
        index.write_bytes(index.read_bytes()[:20])
    assert call(tmp_path, tmp_path / "cache") == (2, True)


def test_kernels_run_where_no_cache_can_be_written(saved, tmp_path):
    saved(HELPER.format(3), "helper.py")
    assert call(tmp_path, saved(CALLER, "caller.py") / "not-a-folder") == (3, True)
    assert not (tmp_path / "__pycache__").exists()
