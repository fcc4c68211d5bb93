"""`python -m templates [TEMPLATE]...` rebuilds workbooks/, and the standalone forms in it."""

import sys

from templates.build import build
from templates.parts.forms import ADDIN, STANDALONE
from xl_actuarial.common.files import write_whole
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

for form in (ADDIN, STANDALONE):
    for name in sys.argv[1:] or TEMPLATES:
        path = template_path(name, standalone=form.standalone)
        write_whole(path, build(path.stem, form))
        print(path, flush=True)
