import ast
import os
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import asrfuse

PACKAGE = Path(asrfuse.__file__).parent


def imports_between_packages():
    """Imports inside functions count too."""
    found = defaultdict(set)
    for folder, _, names in os.walk(PACKAGE, followlinks=True):
        for path in (Path(folder, name) for name in names if name.endswith(".py")):
            parts = path.relative_to(PACKAGE).with_suffix("").parts
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                    found[parts[0]] |= {node.module.split(".")[0]} - {parts[0]}
    return found


def test_imports_run_one_way():
    order = list(TopologicalSorter(imports_between_packages()).static_order())
    assert order.index("text") < order.index("pipeline") < order.index("streams") < order.index("cli")


def test_schemas_stand_alone_and_only_commands_know_kafka():
    imports = imports_between_packages()
    assert not imports["schemas"]
    assert {name for name, used in imports.items() if used & {"streams", "agents"}} == {"agents", "cli"}


def test_fusing_loads_neither_kafka_nor_anything_heavy():
    heavy = {"faust", "kafka", "aiokafka", "torch", "scipy", "sklearn"}
    code = f"import asrfuse, sys; asrfuse.fuse(['a car', 'a bar']); print(sys.modules.keys() & {heavy})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
