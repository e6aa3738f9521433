"""Plots described once as data, and drawn for the terminal or for a file."""

import os
import sys
from types import ModuleType

# reportlab, as it is imported, looks for this module in the home. Where that is no folder, as
# for a service account with /dev/null, the import would fail.
if not os.path.isdir(os.path.expanduser("~")):
    sys.modules.setdefault("reportlab_mods", ModuleType("reportlab_mods"))
