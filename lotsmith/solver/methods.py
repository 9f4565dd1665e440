"""The methods that an order can ask for. Each closes the gap of a search that has a start plan."""

from collections.abc import Callable

from lotsmith.solver.auto import solve_auto
from lotsmith.solver.floor import Floor
from lotsmith.solver.kernels.jit import LotTypes
from lotsmith.solver.reference import solve_reference
from lotsmith.solver.search import Search

METHODS: dict[str, Callable[[Search, Floor, LotTypes], None]] = {"auto": solve_auto, "reference": solve_reference}
