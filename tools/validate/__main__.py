"""python -m tools.validate [REFERENCE_FOLDER]"""

import os
import sys
from pathlib import Path

from tools.validate.page import all_sections, write_page
from tools.validate.references import References

ROOT = Path(__file__).resolve().parents[2]


def main(arguments: list[str]) -> int:
    default = os.environ.get("RHATUI_REFERENCES", ROOT.parent / "shared")
    references = References(Path(arguments[0] if arguments else default))
    if len(arguments) > 1 or not references.sources_file.is_file():
        print(f"usage: {__doc__}; there is no {references.sources_file}", file=sys.stderr)
        return 2
    for path in write_page(references, all_sections(references), ROOT / "docs"):
        print(path.relative_to(ROOT))
    return 0


sys.exit(main(sys.argv[1:]))
