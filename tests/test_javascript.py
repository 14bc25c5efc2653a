"""New JavaScript is linted and type checked. The scripts that biome.json excludes are not."""

import json
import shutil
import subprocess

import pytest

from support import ROOT

TOOLS = ROOT / "node_modules/.bin"
PAGES = "controller/stellwerk/web/static"
EXEMPT = {it[1:] for it in json.loads((ROOT / "biome.json").read_text())["files"]["includes"] if it[0] == "!"}


def test_each_script_is_exempt_or_asks_for_the_type_check():
    scripts = [it for pattern in ("*.js", "*.mjs") for it in (ROOT / "controller").rglob(pattern)]
    unchecked = {str(it.relative_to(ROOT)) for it in scripts if not it.read_text().startswith("// @ts-check\n")}
    assert unchecked == EXEMPT


@pytest.mark.skipif(not TOOLS.exists(), reason="run 'make javascript'")
@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        ("/** @param {number} n */\nexport const twice = (n) => 2 * n;", None),
        ("/** @param {number} n */\nexport const one = (n) => n == 1;", "noDoubleEquals"),
        ("/** @param {string} n */\nexport const twice = (n) => 2 * n;", "TS2363"),
        ("export const twice = (n) => 2 * n;", "TS7006"),
    ],
)
def test_a_new_script_is_checked(tmp_path, code, complaint):
    for name in ("Makefile", "package.json", "biome.json", "tsconfig.json", ".gitignore"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "node_modules").symlink_to(TOOLS.parent)
    shutil.copytree(ROOT / PAGES, tmp_path / PAGES)
    (tmp_path / PAGES / "new.js").write_text(f'// @ts-check\nimport "./panel.js";\n{code}\n')
    done = subprocess.run(
        ["make", "--assume-old=node_modules/installed", "javascript"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    said = done.stdout + done.stderr
    assert (done.returncode == 0) == (complaint is None), said
    assert (complaint or "tsc") in said
