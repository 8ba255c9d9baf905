"""Fill Numba's cache and matplotlib's font cache, so that a visitor waits for neither."""

import io

import aggwidgets as aw

# Each family of kernels has its own compiled loop.
for kernel in ("constant", "additive", "product", "condensation", "continuum", "turbulent"):
    for N in (100, 5000):
        simulated = aw.simulate(kernel, N, N - 10, runs=20, seed=1)
        aw.sweep(aw.simulate, kernel, N, time=[1, 2], runs=2, seed=1)[0].largest.sum()
aw.gel_time("product", 100, runs=2, seed=1)
aw.solve("s/g + g/s", 80, 70).largest.sum()
aw.solve("linear_chain", 45, 40).distribution(1)
aw.solve("linear_chain", 1000, 30).distribution(1)
aw.error_over_t("linear_chain", 40)
aw.compare(aw.State([9, 5, 3, 3, 2, 1, 1, 1]), ["constant", "additive", "continuum"])
# Past the master equation's reach, the likelihood has loops of its own.
aw.compare(aw.merge_history("linear_chain", 138, 95, seed=1).state(95), ["linear_chain"])

aw.plot(simulated).figure.savefig(io.BytesIO(), format="png")
