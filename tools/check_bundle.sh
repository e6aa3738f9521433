#!/usr/bin/env bash
# Makes the offline bundle, installs it away from the checkout, and uses it: with no compiler, a
# home that cannot be written, and, where the system allows that, no network at all.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$(python3 -c 'import sys; print(sys.executable)')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" "$root/tools/bundle.py" -o "$scratch" >/dev/null
cd "$scratch"
tar xf rhatui-bundle.tar

closed=(env -i PATH=/usr/bin:/bin HOME=/dev/null/home CC=false PYTHON="$python")
if unshare -rn true 2>/dev/null; then
    closed=(unshare -rn "${closed[@]}")
else
    echo "This system allows no network namespace, so the network stays up."
fi
"${closed[@]}" sh rhatui-bundle/install.sh "$scratch/app"
samples=$("${closed[@]}" app/bin/python -c 'from rhatui.resources import shipped; print(shipped("samples"))')
[[ $samples == "$scratch"/app/* ]]
"${closed[@]}" app/bin/python -c 'from rhatui.tui.themes import load_themes; assert len(load_themes()[0]) == 4'
"${closed[@]}" app/bin/rhatui rate "$samples/sram_seu.csv" --orbit sso --json | grep total_rate_per_day
"${closed[@]}" app/bin/rhatui report "$samples/tl084_dose_trade.toml" -o report.pdf
test -s report.pdf
echo "The bundle installs and works offline."
