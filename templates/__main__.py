"""`python -m templates [TEMPLATE]...` rebuilds workbooks/, and the standalone copies in it."""

import sys

from templates.build import build
from templates.standalone import build_standalone
from xl_actuarial.common.files import write_whole
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

for path in map(template_path, sys.argv[1:] or TEMPLATES):
    build(path.stem, path)
    print(path)
    write_whole(template_path(path.stem, standalone=True), build_standalone(path.stem).content)
