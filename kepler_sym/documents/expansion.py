"""Macro expansion, within a budget, keeping the origin of every token."""

from __future__ import annotations

from collections.abc import Sequence

from kepler_sym.documents import limits, packages
from kepler_sym.documents.limits import Unreadable
from kepler_sym.documents.macros import STANDARD, STAR, Macro, Macros
from kepler_sym.documents.tokens import Stream, Token, split

_ARITY = {
    **dict.fromkeys((r"\frac", r"\dfrac", r"\tfrac", r"\binom"), 2),
    **dict.fromkeys((r"\sqrt", r"\dot", r"\ddot", r"\hat", r"\bar", r"\tilde", r"\vec", r"\overline"), 1),
    **dict.fromkeys((r"\mathbf", r"\boldsymbol", "^", "_"), 1),
}


class Expander:
    """Expands the formulas of one document, which share a budget."""

    def __init__(self, macros: Macros) -> None:
        self._macros = macros
        self._steps_left = limits.DOCUMENT_STEPS

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        stream = Stream(tokens)
        done = []
        try:
            while stream:
                token = stream.pop()
                stream.end = token.end
                call = self._call(token, stream)
                if call is None:
                    done.append(token)
                    self._brace_arguments(token, stream)
                else:
                    self._substitute(token, *call, stream)
                self._afford(token, stream)
        finally:
            self._steps_left -= stream.steps
        return done

    def _afford(self, token: Token, stream: Stream) -> None:
        if stream.steps > limits.FORMULA_STEPS or token.depth > limits.NESTING:
            raise Unreadable(f"its macros expand without end (stopped at {token.text})")
        if token.depth and stream.steps > self._steps_left:
            raise Unreadable("the macros of this document expand to more than the limit")

    def _macro(self, token: Token) -> Macro | None:
        own = None if token.primitive else self._macros.get(token.text)
        return own or packages.MACROS.get(token.text)

    def _call(self, token: Token, stream: Stream) -> packages.Call | None:
        macro = self._macro(token)
        if macro is None:
            return packages.call(token.text, stream, self._macros)
        if macro.is_unknown:
            if token.text in STANDARD:
                raise Unreadable(f"the definition of {token.text} is not understood")
            return None
        if macro.sized and not stream.take("*") and stream.enclosed("[") is None:
            packages.take_size(stream)
        arguments: list[list[Token]] = []
        for default in macro.parameters:
            if default == STAR:
                argument, default = None, packages.STARRED if stream.take("*") else default
            else:
                argument = stream.argument() if default is None else stream.enclosed("[")
            if argument is None:
                if default is None and token.text not in self._macros and not arguments:
                    # The name may mean something else, from a file that we have not seen.
                    return None
                if default is None:
                    raise Unreadable(f"{token.text} lacks an argument")
                argument = [Token(text, token.start, token.end, token.depth + 1) for text in split(default)]
            arguments.append(argument)
        return macro.body, arguments

    def _substitute(self, call: Token, body: str, arguments: list[list[Token]], stream: Stream) -> None:
        macro = self._macro(call)
        primitive = macro is not None and macro.primitive
        depth = call.depth + 1
        parts = split(body)
        slots = {f"#{number}": argument for number, argument in enumerate(arguments, 1)}
        for slot, argument in slots.items():
            if parts.count(slot) > 1:
                # An edit to this argument would change more than one place.
                slots[slot] = [token._replace(depth=max(token.depth, depth)) for token in argument]
        stream.steps += 1 + sum(len(slots.get(part, ())) + 1 for part in parts)
        self._afford(call._replace(depth=depth), stream)
        result: list[Token] = []
        for part in parts:
            result += (
                slots[part] if part in slots else [Token(part, call.start, stream.end, depth, primitive)]
            )
        stream.push(result)

    def _brace_arguments(self, command: Token, stream: Stream) -> None:
        r"""In `\frac\ab c` the whole of `\ab` is the numerator, however many tokens it becomes."""
        arity = _ARITY.get(command.text, 0)
        if not arity or not self._macros:
            return
        taken: list[Token] = []
        for _ in range(arity):
            macro = self._macros.get(stream.peek())
            if macro and (macro.parameters or macro.is_unknown):
                break
            argument = stream.written_argument()
            if macro and argument:
                brace = argument[-1]._replace(depth=argument[-1].depth + 1)
                argument = [brace._replace(text="{"), argument[-1], brace._replace(text="}")]
            taken += argument
        stream.push(taken)
