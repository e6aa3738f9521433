#!/bin/sh
# Installs rhatui from the wheels beside this script: sh install.sh [FOLDER]
# It needs Python 3.11 or later (name one in PYTHON), and no network, compiler or root.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
target=${1:-$HOME/rhatui}
python=${PYTHON:-python3}

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: name one in PYTHON")'
if command -v sha256sum >/dev/null; then
    (cd "$here" && sha256sum -c SHA256SUMS >/dev/null) ||
        { echo "The bundle is damaged: copy it again." >&2; exit 1; }
fi
"$python" -m venv --without-pip "$target"
set -- "$here"/wheels/pip-*.whl "$here"/wheels/rhatui-*.whl
"$target/bin/python" "$1/pip" --isolated --quiet --disable-pip-version-check install \
    --no-index --find-links "$here/wheels" --force-reinstall "$2"
echo "Installed. Run $target/bin/rhatui"
