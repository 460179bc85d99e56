"""`python tests/checker/pack.py FILE.pyz` packs the checker into one file that a bare Python runs.

The same sources always give the same bytes: members are sorted and uncompressed, with a fixed date, mode and line end.
"""

import hashlib
import io
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ("__init__", "limits", "names")  # the modules of proofs_format that the checker imports


def packed(root):
    paths = [*root.glob("checker/**/*.py"), *(root / f"proofs_format/{name}.py" for name in SHARED)]
    sources = {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in paths}
    sources["__main__.py"] = sources["checker/__main__.py"]
    data = io.BytesIO()
    data.write(b"#!/usr/bin/env python3\n")
    with zipfile.ZipFile(data, "w") as archive:
        for name in sorted(sources):
            member = zipfile.ZipInfo(name)  # dated 1980-01-01
            member.create_system, member.external_attr = 3, 0o100644 << 16  # Unix, a plain file
            archive.writestr(member, sources[name])
    return data.getvalue()


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].endswith(".pyz"):
        sys.exit("usage: python tests/checker/pack.py FILE.pyz")
    data = packed(ROOT)
    Path(sys.argv[1]).write_bytes(data)
    Path(sys.argv[1]).chmod(0o755)
    print(f"{hashlib.sha256(data).hexdigest()}  {sys.argv[1]}")
