"""Times Pumice's Kohn-Sham solver beside psi4, on one thread each, and prints Markdown tables.

Both times are those of the whole process, and the median of three runs.
"""

import json
import re
import statistics
import tempfile
from pathlib import Path

from race import EXAMPLES, ROOT, execute, header, row

PSI4 = """
memory 4 GB
molecule {{
units bohr
{atoms}
}}
set scf_type pk
set dft_radial_points 99
set dft_spherical_points 302
set e_convergence 1e-8
set basis {basis}
lda = {{"name": "SVWN5", "x_functionals": {{"LDA_X": {{}}}}, "c_functionals": {{"LDA_C_VWN": {{}}}}}}
print("energy =", energy("scf", dft_functional=lda))
"""
WATER = ["O 0 0 0.221665", "H 0 1.430901 -0.886659", "H 0 -1.430901 -0.886659"]


def psi4(atoms: list[str], basis: str, repeats: int) -> tuple[float, float]:
    """The energy and the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input.dat"
        path.write_text(PSI4.format(atoms="\n".join(atoms), basis=basis))
        command = ["env", "-C", folder, "PATH=/usr/bin:/bin", "psi4", "-n", "1", str(path)]
        runs = [execute(command) for _ in range(repeats)]
    return float(re.findall(r"energy = (\S+)", runs[0][0])[-1]), statistics.median(run[1] for run in runs)


def pumice(atoms: list[str], tolerance: float, threads: int = 1) -> tuple[float, float, float]:
    """The energy, the seconds and the peak of memory in MB."""
    settings = [f"--set=problem.nucleus={atom}" for atom in atoms] + [f"--set=stop.tolerance={tolerance}"]
    command = [str(ROOT / "build/release/pumice"), "solve", str(EXAMPLES / "helium.ini"), "--json", "--quiet", *settings]
    runs = [execute(command, threads) for _ in range(3)]
    return json.loads(runs[0][0])["energy"], statistics.median(run[1] for run in runs), runs[0][2]


def atoms() -> None:
    """The limits are dftatom's (Čertík, Pask and Vackář)."""
    header("Atom", "psi4", "Pumice, to that tolerance", "Faster", "Pumice, to 1e-6")
    for symbol, limit, basis in ("He", -2.8348356241, "aug-cc-pv5z"), ("Ne", -128.2334812688, "cc-pv5z-decon"):
        atom = [f"{symbol} 0.1 0.2 0.3"]
        energy, seconds = psi4(atom, basis, 3)
        same, finer = pumice(atom, energy - limit), pumice(atom, 1e-6)
        row(
            symbol, f"{seconds:.2g} s, error {energy - limit:.0e} ({basis})", f"{same[1]:.2g} s, error {same[0] - limit:.0e}",
            f"{seconds / same[1]:.0f}×", f"{finer[1]:.2g} s, error {finer[0] - limit:.0e}",
        )


def molecules() -> None:
    header("Molecule", "psi4, cc-pv5z-decon", "Pumice, to 1e-4", "On two threads", "Pumice, to 1e-6")
    for name, nuclei in ("H2", ["H 0 0 0", "H 0 0 1.4"]), ("LiH", ["Li 0 0 0", "H 0 0 3.015"]), ("Water", WATER):
        energy, seconds = psi4(nuclei, "cc-pv5z-decon", 1)
        rough, paired, fine = pumice(nuclei, 1e-4), pumice(nuclei, 1e-4, 2), pumice(nuclei, 1e-6)
        row(
            name, f"{energy:.6f}, {seconds:.2g} s", f"{rough[0]:.6f}, {rough[1]:.2g} s", f"{paired[1]:.2g} s, {paired[2]:.0f} MB",
            f"{fine[0]:.7f}, {fine[1]:.2g} s",
        )


if __name__ == "__main__":
    atoms()
    molecules()
