"""`table`."""

import json
import shutil
from argparse import Namespace

from stellwerk.cli._files import open_table
from stellwerk.reports.diagram import diagram
from stellwerk.reports.locking_plan import locking_plan, printable_plan, routes_data


def table(options: Namespace) -> int:
    derived = open_table(options.layout)
    routes = routes_data(derived)
    if options.json:
        parts = {
            "routes": [route for route in routes if not route["needs_order"]],
            "routes_on_order": [route for route in routes if route["needs_order"]],
        }
        for route in parts["routes"]:
            route["conflicts"] = [name for name in route["conflicts"] if not derived.routes[name].beyond]
        lists = (f'"{key}": [' + ",".join(f"\n{json.dumps(it)}" for it in part) + "\n]" for key, part in parts.items())
        print("{" + ", ".join(lists) + "}")
    elif options.html:
        page = printable_plan(derived.layout, routes, diagram(derived.layout), options.lang)
        print(page.encode("ascii", "xmlcharrefreplace").decode())  # whatever the terminal's encoding is
    else:
        width = shutil.get_terminal_size((120, 24)).columns
        print("\n".join(locking_plan(derived.layout, routes, options.lang, width)))
    return 0
