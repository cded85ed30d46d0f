"""Decimal text to the nearest float64, fast."""

from fractions import Fraction

import numpy as np

from treesets.runtime.compiled import lean_kernel, step

_REACH = 60  # powers of ten beyond this are left to Python
_POWERS = [Fraction(10) ** power for power in range(-_REACH, _REACH + 1)]
_HIGH = np.array([float(power) for power in _POWERS])
_LOW = np.array([float(power - Fraction(float(power))) for power in _POWERS])

UNREAD = np.inf
"""Stands for a number that Python must read or refuse."""

_ZERO, _PLUS, _MINUS, _POINT, _E = b"0+-.e"


@lean_kernel
def _scaled(digits: int, fraction: float, power: int) -> float:
    """(digits + fraction) * 10 ** power, or UNREAD if it is too near a tie to be sure.

    Each factor is the sum of two floats, and Dekker's product keeps what rounding would lose.
    """
    if power < -_REACH or power > _REACH:
        return UNREAD
    high = float(digits)
    low = float(digits - np.int64(high)) + fraction
    ten = _HIGH[power + _REACH]
    product = high * ten
    high_top = 134217729.0 * high - (134217729.0 * high - high)
    ten_top = 134217729.0 * ten - (134217729.0 * ten - ten)
    high_rest, ten_rest = high - high_top, ten - ten_top
    lost = high_top * ten_top - product + high_top * ten_rest + high_rest * ten_top
    lost += high_rest * ten_rest + (high * _LOW[power + _REACH] + low * ten)
    nearest = product + lost
    error = product - nearest + lost
    return nearest if nearest + error * 1.000001 == nearest else UNREAD


@lean_kernel
def _long_decimal(text: np.ndarray, at: int, end: int, power: int) -> float:
    """The digits of text[at:end], without their point, times 10 ** power."""
    digits, fraction, place = at - at, 0.0, 1.0  # not a literal, as in `read_decimal`
    for position in range(at, end):
        digit = text[np.uint64(position)] - _ZERO
        if digit < 0:
            continue
        if digits < 10**17:
            digits = digits * 10 + digit
        else:
            place *= 0.1
            fraction += digit * place
            power += 1
    return _scaled(digits, fraction, power)


@step
def _append_digits(text: np.ndarray, at: int, number: int) -> tuple[int, int]:
    while _ZERO <= text[np.uint64(at)] <= _ZERO + 9:
        number = number * 10 + (text[np.uint64(at)] - _ZERO)
        at += 1
    return number, at


@step
def read_decimal(text: np.ndarray, at: int) -> tuple[float, int]:
    """The number at `at` and the position after it. The text must not end with the number."""
    negative = text[np.uint64(at)] == _MINUS
    if negative:
        at += 1
    first, power = at, at - at  # a literal 0 would have numba compile each step twice
    digits, at = _append_digits(text, at, power)
    count = at - first
    if text[np.uint64(at)] == _POINT:
        digits, stop = _append_digits(text, at + 1, digits)
        power, at = at + 1 - stop, stop
        count -= power
    last = at
    if text[np.uint64(at)] | 32 == _E:
        sign = text[np.uint64(at + 1)]
        start = at + 1 + ((sign == _MINUS) | (sign == _PLUS))
        exponent, at = _append_digits(text, start, at - at)
        if not 0 < at - start < 6:
            return UNREAD, at
        power += -exponent if sign == _MINUS else exponent
    if 0 < count <= 15 and -22 <= power <= 0:  # both are exact, so one division rounds rightly
        value = digits / _HIGH[np.uint64(_REACH - power)]
    else:
        value = _long_decimal(text, first, last, power) if count else UNREAD
    return (-value if negative and value != UNREAD else value), at
