"""Make one archive that installs rhatui with no network and no compiler.

python3 tools/bundle.py [--python-version 3.12] [--platform manylinux_2_28_aarch64] [-o FOLDER]
"""

import argparse
import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_GLIBC_MINOR = 17


def pip(*arguments: str | Path) -> None:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*command, *map(str, arguments)], check=True)


def platforms(name: str) -> list[str]:
    """pip takes a platform literally, though a system also runs wheels for any older glibc."""
    match = re.fullmatch(r"manylinux_2_(\d+)_(\w+)", name)
    if not match:
        return [name]
    minors = range(int(match[1]), OLDEST_GLIBC_MINOR - 1, -1)
    return [*(f"manylinux_2_{minor}_{match[2]}" for minor in minors), f"manylinux2014_{match[2]}"]


def bundle(output: Path, python_version: str | None, platform: str | None) -> Path:
    target = ["--python-version", python_version] if python_version else []
    target += [f"--platform={each}" for each in platforms(platform)] if platform else []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "rhatui-bundle"
        wheels = folder / "wheels"
        pip("wheel", "--no-deps", "--wheel-dir", wheels, ROOT)
        (own,) = wheels.glob("rhatui-*.whl")
        # pip itself comes along, because some servers have Python without it.
        pip("download", "--only-binary=:all:", "--dest", wheels, *target, own, "pip")
        shutil.copy(ROOT / "tools" / "install.sh", folder)
        sums = [
            f"{hashlib.sha256(path.read_bytes()).hexdigest()}  wheels/{path.name}\n"
            for path in sorted(wheels.iterdir())
        ]
        (folder / "SHA256SUMS").write_text("".join(sums))
        archive = shutil.make_archive(
            str(output.resolve() / folder.name), "tar", scratch, folder.name
        )
    return Path(archive)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python-version", help="of the target, if it differs from this one")
    parser.add_argument("--platform", help="of the target, such as manylinux_2_28_x86_64")
    parser.add_argument("-o", "--output", type=Path, default=Path("dist"), help="default: dist")
    options = parser.parse_args()
    print(bundle(options.output, options.python_version, options.platform))


if __name__ == "__main__":
    main()
