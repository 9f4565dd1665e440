"""`method: reference`: the algorithm of Kießling, Kurz and Rambau, "An exact column-generation approach for the
lot-type design problem", step by step. `docs/reference-method.md` lists the choices made where the paper is silent.
"""

from lotsmith.solver.reference.loop import solve_reference

__all__ = ["solve_reference"]
