"""Small helpers that write stories in each language."""
from .runner import Story

LAST_WORD = "Finis"


def each(pattern: str, count: int, between: str = "") -> str:
    """Repeats `pattern`, with `§` as the number of the round and `¶` as that of the next."""
    return between.join(pattern.replace("§", str(i)).replace("¶", str(i + 1)) for i in range(count))


def files(pattern: str, text: str, count: int) -> dict[str, str]:
    return dict(zip(each(pattern, count, "\0").split("\0"), each(text, count, "\0").split("\0")))


def nest(opening: str, core: str, closing: str, depth: int) -> str:
    return opening * depth + core + closing * depth


def stairs(line: str, core: str, depth: int) -> str:
    return "".join(" " * i + line + "\n" for i in range(depth)) + " " * depth + core + "\n"


def rea(text: str, route: str = "", others: dict[str, str] | None = None) -> Story:
    return Story({"main.rea": f"{text}\n\n{LAST_WORD}\n", **(others or {})}, route)


def lor(text: str, route: str = "", others: dict[str, str] | None = None) -> Story:
    return Story({"main.lor": f"{text}\n\n{LAST_WORD}\n", **(others or {})}, route)


def lor_function(body: str) -> Story:
    """A story that prints what a function with this body returns."""
    indented = "".join(f"  {line}\n" for line in body.splitlines())
    return lor(f"function f()\n{indented}\nGot ${{f()}}.")


def module(code: str, others: dict[str, str] | None = None) -> Story:
    """A story that prints what the module's function `f` returns."""
    return rea('{use "m.reac" as m}\nGot {m.f()}.', others={"m.reac": code, **(others or {})})


def method(body: str, declarations: str = "") -> Story:
    return module(f"{declarations}\nint f() {{ int x = 0; {body}\nreturn x; }}\n")


def rules(statements: str) -> Story:
    return rea(f"{{set a.x = 0}}\n{{rules begin}}\n{statements}\n{{end rules}}\nGot {{a.x}}.")
