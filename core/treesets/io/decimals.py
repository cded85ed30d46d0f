"""Decimal text to the nearest float64, fast."""

from fractions import Fraction

import numpy as np

from treesets.compiled import kernel

_REACH = 60  # powers of ten beyond this are left to Python
_POWERS = [Fraction(10) ** power for power in range(-_REACH, _REACH + 1)]
_HIGH = np.array([float(power) for power in _POWERS])
_LOW = np.array([float(power - Fraction(float(power))) for power in _POWERS])

UNREAD = np.inf
"""Stands for a number that Python must read or refuse."""

_ZERO, _PLUS, _MINUS, _POINT, _LOWER_E, _UPPER_E = b"0+-.eE"


@kernel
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


@kernel
def read_decimal(text: np.ndarray, at: int, end: int) -> tuple[float, int]:
    """The number at text[at:end] and the position after it. Needs text[end] to be no digit."""
    sign = text[np.uint64(at)]
    if at < end and ((sign == _MINUS) | (sign == _PLUS)):
        at += 1
    first, point, digits, dropped = at, -1, 0, 0
    fraction, place = 0.0, 1.0
    while True:
        digit = text[np.uint64(at)] - _ZERO
        if 0 <= digit <= 9:
            if digits < 10**17:
                digits = digits * 10 + digit
            else:
                place *= 0.1
                fraction += digit * place
                dropped += 1
        elif digit == _POINT - _ZERO and point < 0:
            point = at
        else:
            break
        at += 1
    if at - first == (point >= 0):
        return UNREAD, at
    power = dropped - (at - point - 1 if point >= 0 else 0)
    if digit == _LOWER_E - _ZERO or digit == _UPPER_E - _ZERO:
        after = text[np.uint64(at + 1)]
        at += 2 if (after == _MINUS) | (after == _PLUS) else 1
        first, exponent = at, 0
        while 0 <= text[np.uint64(at)] - _ZERO <= 9 and at - first < 6:
            exponent = exponent * 10 + text[np.uint64(at)] - _ZERO
            at += 1
        if at == first:
            return UNREAD, at
        power += -exponent if after == _MINUS else exponent
    if digits < 2**53 and -22 <= power <= 0:  # both are exact, so one division rounds rightly
        value = digits / _HIGH[np.uint64(_REACH - power)]
    else:
        value = _scaled(digits, fraction, power)
    return (-value if sign == _MINUS and value != UNREAD else value), at
