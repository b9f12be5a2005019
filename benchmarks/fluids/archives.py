"""The FMUs: a compiled one from C, and a Python one through FMPy."""

import subprocess
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from pythonfmu import FmuBuilder

from build_scripts.host import Instance, open_archive
from fmus.catalogue import blocks
from media import Air

from ..compiled_host import compile_host, from_c, native
from ..measuring import Row, best_times, duration, faster, median_round, states
from .peers import assert_same_task, coolprop_task

HERE = Path(__file__).resolve().parent
COMMON = ("W", "h_dry", "T_dew", "T_wet")


def compiled(folder):
    references = blocks()["Air_pTphi"].value_references
    lists = [
        f"-D{macro}={','.join(str(references[name]) for name in names)}"
        for macro, names in (("COMMON", COMMON), ("CHEAP", ("h", "d")))
    ]
    table = np.column_stack(states(20_000))
    table.tofile(folder / "states.bin")
    with open_archive(native("Air_pTphi", folder, "fmi2")) as archive:
        host = compile_host(folder, HERE / "c_host.c", *lists, f"-I{archive.folder / 'sources'}")
        command = [host, archive.library("CoSimulation"), folder / "states.bin"]
        lines = subprocess.check_output(command, text=True).splitlines()
    ours = {name: float(number) for name, number in map(str.split, lines)}
    few = table[:300].tolist()
    (coolprop,) = best_times(lambda: [coolprop_task(*state) for state in few])
    inputs = dict(zip(("p", "T", "phi"), table.T, strict=True))
    names = [v.name for v in blocks()["Air_pTphi"].outputs]
    results = from_c(folder, native("Air_pTphi", folder), inputs, names)[1]
    expected = Air().convert(**inputs)
    for name, column in zip(names, results.T, strict=True):
        np.testing.assert_allclose(column, expected[name], 1e-9, err_msg=name)
    common = results[:300, [names.index(name) for name in COMMON]]
    assert_same_task(few, common, [coolprop_task(*state) for state in few])

    yield faster("Compiled FMU from C: set, step, get", ours["common"], "CoolProp", coolprop / 300)
    for path, key in (("The same, beside its kernel", "common"), ("All 28 outputs", "all")):
        extra, kernel = ours[key] - ours[f"kernel_{key}"], duration(ours[f"kernel_{key}"])
        yield Row(path, duration(ours[key]), f"Bare kernel: {kernel}", f"{extra * 1e9:.0f} ns more")
    peer, share = f"All outputs: {duration(ours['all'])}", ours["cheap"] / ours["all"]
    yield Row("Only `h` and `d`", duration(ours["cheap"]), peer, f"{share:.2f} of the time")
    yield Row("Memory over 10⁷ steps", f"{ours['new_pages']:.0f} new pages", "", "")


def in_python(folder):
    plain = FmuBuilder.build_FMU(HERE / "psychrolib_slave.py", dest=folder)
    table = np.column_stack(states(300)).tolist()
    with ExitStack() as stack:

        def task_for(path):
            archive = stack.enter_context(open_archive(path))
            instance = stack.enter_context(Instance(archive))
            instance.initialize(0.0, {})
            references = {v.name: v.valueReference for v in archive.description.modelVariables}
            inputs, outputs = (
                [references[n] for n in names] for names in (("p", "T", "phi"), COMMON)
            )

            def task(fmu=instance.fmu):
                results = []
                for time, state in enumerate(table):
                    fmu.setReal(inputs, state)
                    fmu.doStep(time, 1.0)
                    results.append(fmu.getReal(outputs))
                return results

            return task

        tasks = task_for(native("Air_pTphi", folder, "python")), task_for(plain)
        assert_same_task(table, tasks[0](), tasks[1](), in_celsius=True)
        ours, peer = median_round(*tasks)
    name = "Plain PythonFMU with PsychroLib"
    yield faster("Python FMU through FMPy", ours / len(table), name, peer / len(table))
