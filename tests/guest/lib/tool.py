# SPDX-License-Identifier: GPL-2.0-only
"""Running the acia tool against the driver."""

import json
import shutil
import subprocess

from ports import PortTest

NOBODY = 65534


class ToolTest(PortTest):
    def run_acia(self, status, *args, **options):
        if "user" in options:
            # The checkout may be in a home that others cannot enter.
            options["executable"] = shutil.copy(shutil.which("acia"), "/run/acia")
            options["group"] = options["user"]
        result = subprocess.run(["acia", *map(str, args)], capture_output=True, text=True,
                                **options)
        self.assertEqual(result.returncode, status, (args, result.stdout, result.stderr))
        return result

    def acia(self, *args, **options):
        """The output of a command that must succeed."""
        return self.run_acia(0, *args, **options).stdout

    def refused(self, words, *args, status=1, **options):
        result = self.run_acia(status, *args, **options)
        self.assertIn(words, result.stderr)
        return result.stdout

    def status(self, port):
        return json.loads(self.acia("status", port, "--json"))

    def start(self, *args):
        """Start a command, which is killed if it outlives the case."""
        child = self.enterContext(subprocess.Popen(["acia", *map(str, args)], text=True,
                                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        self.addCleanup(child.kill)
        return child

    def finish(self, child, status=0):
        output, errors = child.communicate()
        self.assertEqual(child.returncode, status, (output, errors))
        return output
