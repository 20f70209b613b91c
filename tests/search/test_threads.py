import json
import os
import subprocess
import sys

SCRIPT = """
import json, numpy, threadpoolctl
from fsos_exact.search.threads import blas_threads

def counts():
    return [library["num_threads"] for library in threadpoolctl.threadpool_info()]

threadpoolctl.threadpool_limits(2)
with blas_threads(1):
    import scipy.linalg
    late = counts()
after = counts()
with blas_threads(1):
    print(json.dumps([late, after, counts()]))
"""


def test_the_limit_reaches_scipys_blas_however_late_it_loads_and_is_then_lifted():
    free = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    late, after, early = json.loads(
        subprocess.check_output([sys.executable, "-c", SCRIPT], env=free)
    )
    assert (set(late), set(after), set(early)) == ({1}, {2}, {1})
