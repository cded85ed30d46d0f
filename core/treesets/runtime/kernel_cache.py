"""Compiled kernels on disk, in the folders that numba chooses.

numba's own cache has three faults for us. It readies the whole compiler before it loads anything,
which takes a quarter of a short command. It numbers a kernel's files through an index, so two
processes that save different signatures at once can each be handed the other's code. And it looks
only at a kernel's own source file, so it misses a change in a kernel that is called from there.
"""

import hashlib
import os
import pickle
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
from llvmlite.binding import address_of_symbol
from numba.core import serialize, sigutils
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def _source_digest(file: str) -> str:
    return _digest(Path(file).read_bytes())


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _outside_symbols(library: Any) -> list[str]:
    """What the code must find in the process. LLVM ends a process in which one is missing."""
    module = library._final_module
    named = (*module.functions, *module.global_variables)
    return [
        each.name for each in named if each.is_declaration and not each.name.startswith("llvm.")
    ]


class KernelCache(NullCache):
    """A file for each signature and processor.

    Any failure costs only the time to compile again: a stale or damaged file, a full disk, or a
    later numba that has changed what is used here.
    """

    def __init__(self, function: Callable[..., Any], flags: dict[str, Any]) -> None:
        self._function = function
        # Read now: by the first call, an upgrade may have replaced the file that was imported.
        source = _source_digest(function.__code__.co_filename)
        settings = {name: sorted(v) if isinstance(v, set) else v for name, v in flags.items()}
        self._own_stamp = _digest(source, settings, numba.__version__, numba.config.BOUNDSCHECK)

    @classmethod
    def attach(cls, kernel: Any, flags: dict[str, Any]) -> None:
        """Only numba's own cache tells one closure's values from another's, so those keep it."""
        if isinstance(kernel._cache, NullCache) and not kernel.py_func.__closure__:
            kernel._cache = cls(kernel.py_func, flags)
        else:
            kernel.enable_caching()

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            heading, _, content = self._file(signature, context).read_bytes().partition(b"\n")
            stamp, *symbols = heading.decode().split()
            if stamp == self._stamp(content):
                rtsys.initialize(context)
                if not all(map(address_of_symbol, symbols)):  # as for the hash of a text
                    context.refresh()
                return self._store.rebuild(context, pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not self._store.check_cachable(compiled):
                return
            content = serialize.dumps(self._store.reduce(compiled))
            heading = " ".join([self._stamp(content), *_outside_symbols(compiled.library)])
            file = self._file(signature, compiled.target_context)
            draft = file.with_name(f"{uuid.uuid4().hex[:16]}.tmp")
            try:
                draft.write_bytes(heading.encode() + b"\n" + content)
                os.replace(draft, file)
            finally:
                draft.unlink(missing_ok=True)

    @property
    def cache_path(self) -> str | None:
        return self._store and self._store.locator.get_cache_path()

    @cached_property
    def _store(self) -> Any:
        """numba's choice of a folder, and its packing of machine code. None if none is writable."""
        try:
            return CompileResultCacheImpl(self._function)
        except RuntimeError:
            return None

    def _file(self, signature: Any, context: Any) -> Path:
        arguments, _ = sigutils.normalize_signature(signature)
        variant = _digest(list(map(str, arguments)), context.codegen().magic_tuple())
        return Path(str(self.cache_path), f"{self._store.filename_base}.{variant[:12]}.nbc")

    def _stamp(self, content: bytes) -> str:
        """Changes with the content, and with the source of any kernel that this one reaches."""
        reached, waiting = {self}, [self]
        while waiting:
            callees = set(waiting.pop()._callees()) - reached
            reached |= callees
            waiting += callees
        stamps = sorted(each._own_stamp for each in reached)
        return _digest(stamps, hashlib.sha256(content).digest())

    def _callees(self) -> Iterator["KernelCache"]:
        names, scope = set(_names(self._function.__code__)), self._function.__globals__
        modules = [vars(scope[name]) for name in names if isinstance(scope.get(name), ModuleType)]
        for space in (scope, *modules):
            for name in names:
                if isinstance(found := getattr(space.get(name), "_cache", None), KernelCache):
                    yield found
