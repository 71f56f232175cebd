"""Shows that structure.py finds each fault that it looks for."""

import tempfile
import unittest
from pathlib import Path

import structure

SOUND = {
    "CMakeLists.txt": "set(PUMICE_LAYERS low\n    high)",
    "low/a.h": "/* A. */\nint a(void);",
    "low/a.c": '#include "low/a.h"\nstatic const double SHARE = 0.3;\nint a(void)\n{\n}',
    "low/b.h": '/* B. */\n#include "low/a.h"\nint b(void);',
    "low/b.c": '#include "low/b.h"\nint b(void)\n{\n}',
    "high/c.h": '/* C. */\n#include "low/b.h"',
}


def faults_with(changes: dict[str, str]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (SOUND | changes).items():
            (Path(folder) / name).parent.mkdir(exist_ok=True)
            (Path(folder) / name).write_text(text)
        return "\n".join(structure.faults_of(Path(folder)))


class Structure(unittest.TestCase):
    def test_a_sound_tree_passes(self) -> None:
        self.assertEqual(faults_with({}), "")

    def test_a_layer_may_not_include_a_later_one(self) -> None:
        self.assertIn("low/d depends on high/c", faults_with({"low/d.h": '/* D. */\n#include "high/c.h"'}))

    def test_two_modules_of_a_layer_may_not_include_each_other(self) -> None:
        self.assertIn("depend on each other", faults_with({"low/a.c": '#include "low/b.h"'}))

    def test_a_call_closes_a_cycle_without_an_include(self) -> None:
        self.assertIn("depend on each other", faults_with({"low/a.c": "int a(void)\n{\n    return b();\n}"}))

    def test_a_folder_may_have_fifteen_modules_and_no_more(self) -> None:
        self.assertEqual(faults_with({f"high/m{k}.h": "/* M. */" for k in range(14)}), "")
        self.assertIn("high has 16 modules", faults_with({f"high/m{k}.h": "/* M. */" for k in range(15)}))

    def test_a_module_opens_with_a_comment(self) -> None:
        self.assertIn("high/e.c:1: open with a comment", faults_with({"high/e.c": "int e;"}))

    def test_a_tuning_number_has_a_name(self) -> None:
        self.assertIn("high/e.c:2: give 1e-3 a name", faults_with({"high/e.c": "/* E, to 0.1. */\ndouble e = 0.5 * 1e-3;"}))


if __name__ == "__main__":
    unittest.main()
