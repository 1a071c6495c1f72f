"""What every public function does alike: it shows and checks its keywords, and its result carries its warnings."""

import copy
import functools
import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar, get_args

from colortx.api.in_memory import as_file
from colortx.calls import calling, present_call
from colortx.errors import CarriesWarnings, recording, suggestion
from colortx.inputs.declaring import Option, declared
from colortx.messages import as_keyword, notes_in, warnings_in

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def public(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Decorate a function whose last parameter may be `**options: Unpack[SomeOptions]`.

    The options become keywords in its signature and its docstring. It is then always called with all of them, since
    one that is left out, or is None, gets its default. A result or an array in place of a file arrives as a name.
    """
    signature, options = inspect.signature(function), {}
    parameters = list(signature.parameters.values())
    if parameters[-1].kind is inspect.Parameter.VAR_KEYWORD:
        options = declared(*get_args(parameters.pop().annotation))
    parameters += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=option.annotation)
        for name, option in options.items()
    ]
    signature = signature.replace(parameters=parameters)

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for name in keywords.keys() - signature.parameters.keys():
            hint = suggestion(name, signature.parameters)
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {name!r}.{hint}")
        keywords |= {name: option.default for name, option in options.items() if keywords.get(name) is None}
        outer = present_call()
        for name, option in options.items():
            keywords[name] = option.checked(keywords[name], from_python=outer.wording is as_keyword)
        files = dict(outer.in_memory)
        arguments = (
            *map(functools.partial(as_file, files=files), arguments, signature.parameters),
            *arguments[len(parameters) :],
        )
        keywords = {name: as_file(value, name, files) for name, value in keywords.items()}
        progress, caches = keywords.get("progress") or outer.progress, outer.caches and keywords.get("cache", True)
        with calling(progress=progress, caches=caches, inputs=set(), in_memory=files), recording() as told:
            result = function(*arguments, **keywords)
        warnings, notes = warnings_in(told, outer.wording), notes_in(told, outer.wording)
        if isinstance(result, dict):
            result.update(warnings=warnings, notes=notes)
        elif isinstance(result, CarriesWarnings) and (tuple(warnings), notes) != (result.warnings, result.notes):
            result = copy.copy(result)  # it may be the caller's own chart or printer
            object.__setattr__(result, "warnings", tuple(warnings))
            object.__setattr__(result, "notes", notes)
        return result

    call.__signature__ = signature  # type: ignore[attr-defined]
    before, heading, after = inspect.cleandoc(function.__doc__ or "").partition("\nReturns:")
    call.__doc__ = before + _help(options.values()) + heading + after
    return call


def _help(options: Iterable[Option]) -> str:
    lines = []
    for option in options:
        default = option.otherwise or (option.default is not None and repr(option.default))
        text = f"{option.name}: {option.help}" + " Give fractions, so that 100% is 1." * option.percent
        lines += textwrap.wrap(text + f" Default: {default}." * bool(default), 108, subsequent_indent="    ")
    return "\nKeyword Args:\n" * bool(lines) + "".join(f"    {line}\n" for line in lines)
