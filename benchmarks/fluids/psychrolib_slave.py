"""The peer of our Python FMU: a plain PythonFMU slave that calls PsychroLib."""

from pythonfmu import Fmi2Causality, Fmi2Slave, Real

from benchmarks.fluids.peers import psychrolib_task


class PsychroLibSlave(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.task = psychrolib_task(with_numba=False)
        self.p, self.T, self.phi = 101325.0, 293.15, 0.5
        self.W = self.h_dry = self.T_dew = self.T_wet = 0.0
        for name in ("p", "T", "phi"):
            self.register_variable(Real(name, causality=Fmi2Causality.input))
        for name in ("W", "h_dry", "T_dew", "T_wet"):
            self.register_variable(Real(name, causality=Fmi2Causality.output))

    def do_step(self, current_time, step_size):
        self.W, self.h_dry, self.T_dew, self.T_wet = self.task(self.p, self.T, self.phi)
        return True
