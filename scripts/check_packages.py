"""Install the package as its users do, and run the demo outside the checkout.

    python scripts/check_packages.py [wheel] [git] [read-only] [generic] [oldest]

wheel      a wheel, built from the source archive
git        pip's install from this repository's last commit
read-only  the wheel, for a user who cannot write to it: with a home, then without
generic    the wheel, compiled for the plainest processor of this family
oldest     the tests, with every dependency at its lower bound

All of them run by default. Each compiles the kernels, so each takes a minute or more.
PYTEST_ADDOPTS can narrow the tests. For root, read-only runs as the user nobody, who must be able
to read this Python.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NOBODY = 65534
CHECKS = ("wheel", "git", "read-only", "generic", "oldest")


def run(*command, cwd, env=None, **how):
    outside = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHONPATH", "NUMBA_"))}
    done = subprocess.run(
        [str(word) for word in command], cwd=cwd, env=outside | (env or {}), text=True,
        errors="replace", stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **how,
    )  # fmt: skip
    if done.returncode:
        sys.exit(f"{done.stdout[-6000:]}\nFailed: {' '.join(map(str, command))}")
    return done.stdout


def require(condition, message):
    if not condition:
        sys.exit(f"Failed: {message}")


class Environment:
    def __init__(self, folder, *requirements):
        self.folder = folder
        self.bin = folder / ("Scripts" if os.name == "nt" else "bin")
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        self.python("-m", "pip", "install", "--quiet", *requirements)

    def python(self, *words, cwd=None):
        return run(self.bin / "python", *words, cwd=cwd or self.folder)

    def demo(self, label, compiles, **how):
        """Runs it in an empty folder, and returns the catchment's means."""
        with tempfile.TemporaryDirectory() as folder:
            if "user" in how:
                os.chown(folder, how["user"], how["group"])
            began = time.perf_counter()
            said = run(self.bin / "catchment", "demo", "--out", "demo", cwd=folder, **how)
            print(f"{label}: the demo took {time.perf_counter() - began:.0f} s", flush=True)
            require(("Compiling" in said) == compiles, f"{label}: compiling should be {compiles}")
            require(Path(folder, "demo/report.html").is_file(), f"{label}: there is no report")
            return json.loads(Path(folder, "demo/summary.json").read_text("utf-8"))["means"]

    def forget_kernels(self):
        for build in list(self.folder.rglob("__pycache__/kernels-*")):
            shutil.rmtree(build)


@contextmanager
def locked(folder):
    """Yields the arguments of `run` for a user who cannot write to the folder."""
    if os.getuid() == 0:
        yield {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        return
    run("chmod", "-R", "a-w", folder, cwd=folder)
    try:
        yield {}
    finally:
        run("chmod", "-R", "u+w", folder, cwd=folder)


class Checks:
    def __init__(self, scratch):
        self.scratch = scratch

    @cached_property
    def built(self):
        """The wheel, from a copy of the tracked files, so that no earlier build leaks in."""
        source = self.scratch / "source"
        for name in run("git", "ls-files", "-z", cwd=ROOT).strip("\0").split("\0"):
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
        Environment(self.scratch / "builder", "build").python("-m", "build", cwd=source)
        return next(source.glob("dist/*.whl"))

    @cached_property
    def installed(self):
        return Environment(self.scratch / "wheel", self.built)

    @cached_property
    def usual_means(self):
        self.installed.forget_kernels()
        return self.installed.demo("wheel", compiles=True)

    def wheel(self):
        first = self.usual_means
        require(self.installed.demo("wheel, again", compiles=False) == first, "the runs differ")

    def git(self):
        commit = run("git", "rev-parse", "HEAD", cwd=ROOT).strip()
        Environment(self.scratch / "git", f"git+{ROOT.as_uri()}@{commit}").demo("git", True)

    def read_only(self):
        if os.name == "nt":
            print("read-only: skipped, since it needs POSIX permissions")
            return
        installed = self.installed
        installed.forget_kernels()
        with locked(installed.folder) as user:
            for label in ("with a home", "without a home"):
                (own := self.scratch / label).mkdir()
                if user:
                    os.chown(own, NOBODY, NOBODY)
                home = own / "home" if label == "with a home" else installed.folder
                env = {"HOME": str(home), "TMPDIR": str(own)}
                env |= {"XDG_CACHE_HOME": "", "XDG_CONFIG_HOME": ""}
                installed.demo(f"read-only, {label}", compiles=True, env=env, **user)
                installed.demo(f"read-only, {label}, again", compiles=False, env=env, **user)
                require(any(own.rglob("*.nbc")), f"no kernel was kept in {own}")
                require(not any(installed.folder.rglob("*.nbc")), "the install was written to")

    def generic(self):
        usual = self.usual_means
        means = self.installed.demo("generic", compiles=True, env={"NUMBA_CPU_NAME": "generic"})
        worst = max(abs(means[name] - x) / max(abs(x), 1e-6) for name, x in usual.items())
        print(f"generic: the means differ by at most {worst:.0e} of their size")
        require(math.isfinite(worst) and worst < 1e-4, "the processor changes the result")

    def oldest(self):
        project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
        wanted = project["dependencies"] + project["optional-dependencies"]["bmi"]
        require(all(re.search(r">=[\d.]+$", x) for x in wanted), "a dependency has no lower bound")
        pinned = [requirement.replace(">=", "==") for requirement in wanted]
        oldest = Environment(self.scratch / "oldest", f"{self.built}[test]", *pinned)
        oldest.demo("oldest", compiles=True)
        # Without the checkout on the path, the tests import the wheel.
        said = run(oldest.bin / "pytest", "-q", "--disable-warnings", "-o", "pythonpath=", cwd=ROOT)
        print("oldest:", said.splitlines()[-1])


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("checks", nargs="*", metavar="CHECK")
    chosen = parser.parse_args().checks or CHECKS
    if unknown := set(chosen) - set(CHECKS):
        parser.error(f"there is no check called {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)  # for the other user
        checks = Checks(Path(scratch))
        for name in chosen:
            getattr(checks, name.replace("-", "_"))()
    print("All passed.")


if __name__ == "__main__":
    main()
