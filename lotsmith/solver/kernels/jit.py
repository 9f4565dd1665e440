"""How kernels are compiled: at import, from their annotations, into numba's cache, and free of the GIL."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast, get_args

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])

Doubles = Annotated[NDArray[np.float64], types.float64[::1]]
Doubles2 = Annotated[NDArray[np.float64], types.float64[:, ::1]]
Doubles3 = Annotated[NDArray[np.float64], types.float64[:, :, ::1]]
Singles = Annotated[NDArray[np.float32], types.float32[::1]]
Singles2 = Annotated[NDArray[np.float32], types.float32[:, ::1]]
Singles3 = Annotated[NDArray[np.float32], types.float32[:, :, ::1]]
Table = Annotated[NDArray[np.float64], types.float64[:, :, :, ::1]]
RoughTable = Annotated[NDArray[np.float32], types.float32[:, :, :, ::1]]
Ints = Annotated[NDArray[np.int64], types.int64[::1]]
Ints2 = Annotated[NDArray[np.int64], types.int64[:, ::1]]
Rows = Annotated[NDArray[np.int32], types.int32[::1]]
LotTypes = Annotated[NDArray[np.int16], types.int16[:, ::1]]
Words = Annotated[NDArray[np.uint16], types.uint16[::1]]
Flag = Annotated[NDArray[np.uint8], types.uint8[::1]]

# The cost of a delivery that the rules forbid. It is finite so that sums and differences stay ordinary numbers.
FORBIDDEN = 1e30
ALLOWED_BELOW = FORBIDDEN / 10

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "nnan", "nsz", "contract"}}

# numba notices edits to a kernel's own file only. Kernels also inline code from their neighbours, so a digest of the
# whole package goes into each cache entry's name.
_DIGEST = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    hints = [hint for name, hint in function.__annotations__.items() if name != "return"]
    signature = tuple(_SCALARS.get(hint) or get_args(hint)[1] for hint in hints)
    function.__qualname__ += f"_{_DIGEST:08x}"
    return cast(Function, numba.njit([signature], cache=True, nogil=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call, as a part of them."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A `helper` for innermost loops, where a call would cost as much as the work."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def _halted(_: Any, flag: Any) -> Any:
    """Read the flag atomically, so that the compiler cannot lift the read out of a loop."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 1)

    return types.uint8(flag), emit


halted: Callable[..., int] = intrinsic(_halted)
