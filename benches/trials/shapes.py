"""Shapes of story that must cost no more than linear time and memory."""
from collections.abc import Callable

from .growth import Shape
from .runner import Story
from .stories import (
    LAST_WORD,
    each,
    files,
    lor,
    lor_function,
    method,
    module,
    nest,
    rea,
    rules,
    stairs,
)

Wrap = Callable[[str], Story]
SAVE = ":save reading.save\n:load reading.save\n"


def repeated(group: str, wrap: Wrap, patterns: dict[str, str], size: int = 2_000, is_sound: bool = True) -> list[Shape]:
    """A shape for each pattern. Its part between `«` and `»`, or else all of it, is repeated."""

    def shape(name: str, pattern: str) -> Shape:
        parts = (pattern if "«" in pattern else f"«{pattern}»").replace("»", "«").split("«")

        def build(count: int) -> Story:
            return wrap("".join(each(it, count) if i % 2 else it for i, it in enumerate(parts)))

        return Shape(f"{group}/{name}", build, size, is_sound)

    return [shape(name, pattern) for name, pattern in patterns.items()]


def unclosed(group: str, wrap: Wrap, signs: str, before: str = "") -> list[Shape]:
    """One long line for each of `signs`, in which `·` is a space."""
    patterns = {sign: f"{before}«{sign.replace('·', ' ')}»" for sign in signs.split()}
    return repeated(f"{group}/unclosed", wrap, patterns, 4_000, is_sound=False)


def reading(text: str, turns: int, name: str = "main.rea") -> Story:
    return Story({name: text}, "1\n" * turns + SAVE + "2\n")


REA_LINES = {
    "prose": "word and word ", "emphasis": "_a_ *b* ", "code": "`a` ", "escapes": "\\{\\*",
    "values": "{set a.x = 1}«{a.x} »", "varying": "{a|b} ", "alternatives": "{a«|b§»}",
    "links": "[#a]\nx «[b > #a] »", "footnotes": "x «[a > ^b] »", "comments": "{// a}",
    "commands": "{strike begin}a{end strike}", "sum": "{1« + 1»}", "and": "{true« and true»}",
    "array": "{length([1«, §»])}", "named": "{length([a=1«, k§=§»])}", "string": '{"«a\\"»"}',
    "heading": "# «word »", "joined": "word \\\n", "accents": "e«\u0301\u0323»", "spaces": "a«    »b",
}
REA_MANY = {
    "lines": "A line.\n", "variables": "{set a.v§ = §}{a.v§}\n\n", "locals": "# A\n«{set v§ = §}{v§}\n»",
    "scoped": "# H§\n{set v = §}{v}\n", "anchors": "-> a§\n[#a§]\nx\n", "headings": "## H§\nx\n",
    "equal-anchors": "[#a]\nx\n", "equal-headings": "# H\nx\n",
    "functions": "{function f§(a) begin}{return a}{end function}\n{f§(1)}.\n",
    "calls": "{function f(a) begin}{return a}{end function}\n«{f(§)}.\n»",
    "parameters": "{function f(a«, p§») begin}{return a}{end function}\n{f(1«, p§=1»)}.",
    "tunnels": "«->-> t\n»-> z\n[#t]\nx\n->->\n[#z]",
    "handlers": "{on e§ begin}x{end on}\n{trigger e§}\n", "equal-handlers": "«{on e begin}x{end on}\n»{trigger e}",
    "cards": "{define item c§ begin}\nname: C§\n{end define}\n[$c§]{give c§}\n",
    "card-fields": "{define item c begin}\n«f§: x\n»{end define}\n[$c]",
    "footnotes": "a[^n§]\n\n[^n§]: b\n\n", "unnamed-footnotes": "a[^]\n\n[^]: b\n\n",
    "labels": "{label l§ begin}a{end label}{replace l§ = 1}\n\n", "once": "{once begin}a{then}b{end once}\n",
    "machines": '{state_machine m§, initial="a" begin}\n{state a begin}\nx\n{end state}\n{end state_machine}\n',
    "states": '{state_machine m, initial="s0" begin}\n«{state s§ begin}\n{on e begin}{-> s0}{end on}\n{end state}\n»{end state_machine}',
    "threads": "{parallel begin}\n«{thread t§ begin}\nx\n{end thread}\n»{end parallel}",
    "checkpoints": "{set a.v§ = 1}{checkpoint}\n", "locks": '{lock condition="true" begin}\nx§\n{end lock}\n',
    "else-if": "{set a.x = -1}{if a.x = 0 begin}\n«{else if a.x = §}\nx\n»{end if}",
    "cases": "{switch -1 begin}\n«{case §} x\n»{end switch}", "rules-blocks": "{rules begin}\na.v§ = 1\n{end rules}\n",
}
REA_MENUS = {
    "options": "«* [O§] x\n»- y", "equal-options": "«* [O] x\n»- y", "conditions": "{set a.x = 1}\n«* {a.x} [O§] x\n»- y",
    "options-in-ifs": "«{if true begin}\n* [O§] x\n{end if}\n»- y",
    "storylets": '«{storylet s§ begin}\ntags: t\npriority: §\nx\n{end storylet}\n»{deck from="t"}',
}
REA_ERRORS = {
    "syntax": "{set = §}\n", "on-one-line": "{set = §}", "misplaced": "{end if}\n{else}\n{break}\n",
    "anchors": "[#place§]\n[x > #plaice§]\n", "variables": "{set a.value§ = 1}{a.valeu§}\n",
    "functions": "{function fun§() begin}x{end function}{fnu§()}\n", "commands": "{frob§ x begin}a{end frob§}\n",
    "attributes": "{give a«, b§=1»}", "files": '{include "no§.rea"}\n', "media": "[!a < no§.png]\n",
    "cards": "{define item card§ begin}\nname: x\n{end define}\n[$crad§]\n", "unreachable": "-> END\nx\n[#a§]\n",
    "circle": "[#a§]\n-> a¶\n[#b§]\n-> b§\n", "arithmetic": "{1 / 0}\n", "regexes": '{"a" matches /(§/}\n',
    "open-blocks": "{if true begin}\n", "wrong-ends": "{if true begin}\n{end for}\n", "todos": "{todo: §}\n",
}
LOR_SOUND = {
    "line/prose": "word and word ", "line/tags": "x «<b>a</b> »", "line/values": "state\n  x: 1\nx «$x ${x} »",
    "line/plurals": "state\n  x: 1\nx «$x oar|oars »", "line/comments": "x «/* a */ b »", "line/sum": "x ${1« + 1»}",
    "line/array": "state\n  x: [1«, §»]", "lines": "A line. #id§\n\n", "fields": "state\n«  v§: §\n»\n«x $v§\n\n»",
    "states": "state\n  v§: §\n", "characters": "character c§\n  name: C\n\nc§: Hello.\n\n",
    "beats": "«beat B§\n  x\n\n»«B§()\n»", "calls": "beat B\n  x\n\n«B()\n»",
    "functions": "function f§(a)\n  return a\n\nx ${f§(1)}\n\n", "locals": "function f()\n«  var v§ = §\n  v§ += 1\n»\nf()",
    "else-if": "if false\n  x\n«else if § < 0\n  x\n»", "alternatives": "sequence\n  x\n«--\n  y§\n»",
    "cases": "function f()\n  switch -1\n«    case §\n      return 1\n»\nf()",
}
LOR_ERRORS = {
    "syntax": "x = = §\n", "beats": "beat Place§\n  -> Plaice§\n", "variables": "state\n«  value§: 1\n»\n«x $valeu§\n\n»",
    "functions": "function fun§()\n  return 1\nfnu§()\n", "equal-beats": "beat B\n  x\n", "imports": "import no§\n",
    "on-one-line": "x «${1 +} »",
}
CLASS_BODIES = {
    "line/sum": "x = 1« + x»;", "line/and": "if (true« && x == 0») x = 1;", "line/statements": "x += 1; ",
    "line/comments": "/* a */ ", "line/string": 'str s = "«a\\n»";', "line/arguments": "write(1«, §»);",
    "line/divisions": "x = 1« // 1»;", "comments": "x = 1; // a b\n", "locals": "int v§ = x; x = v§;\n",
    "blocks": "{ int v = §; x = v; }\n", "else-if": "if (x < 0) x = 1;\n«else if (x == ¶) x = 1;\n»",
    "cases": "switch (x) {\n«case ¶: x = 1;\n»}",
}
CLASS_DECLARATIONS = {
    "functions": "int g§() { return §; }\n", "globals": "int g§ = §;\n", "constants": "const int K0 = 0;\n«const int K¶ = K§ + 1;\n»",
    "classes": "class C§ { int n; int get() { return my.n; } }\nC§ c§ = new C§();\n",
    "subclasses": "class B { int get() { return 0; } }\n«class C§ extends B { int get() { return §; } }\n»",
    "fields": "class C {\n«int n§ = §;\n»void all() {\n«my.n§ = 1;\n»} }\nC c = new C();",
    "methods": "class C {\n«int m§() { return my.m0(); }\n»}\nC c = new C();",
    "inherited": "class B {\n«int n§;\n»}\n«class C§ extends B { }\n»",
    "parameters": "int g(int a«, int p§») { return a« + p§»; }", "modules": "module M§ { export int g§() { return 1; } }\n",
}
CLASS_ERRORS = {
    "syntax": "int g§( { ;\n", "types": 'int g§() { return "a"; }\n', "names": "int value§;\nint g§() { return valeu§; }\n",
    "duplicates": "int g() { return 1; }\n", "imports": '#import "no§.reac";\n',
    "fields": "class C {\n«int value§;\nint m§() { return my.valeu§; }\n»}",
}
RULES_SOUND = {
    "statements": "a.x += 1\n", "variables": "a.v§ = §\n", "line/statements": "a.x += 1 ", "line/sum": "a.x = 1« + 1»",
    "line/list": "a.l = [1«, §»]", "comments": "// a\n", "elif": "if false: a.x = 1\n«elif a.x == ¶: a.x = 1\n»end",
    "loops": "loop [1] as _&i§: a.x += _&i§ end\n", "queue": "queue action e:\n  with:\n    @who: §\n",
    "bindings": "queue action e:\n  with:\n«    @w§: §\n»",
}
TURN = f"[#top]\nA turn. §\n+ [On] -> top\n* [Stop] {LAST_WORD}\n"

SHAPES = [
    *repeated("rea/line", rea, REA_LINES, 4_000),
    *unclosed("rea", rea, '_a· *a· _a*b· ` `a``· { {a· {a| {" {// {if· {raw·begin} {comment·begin} {strike·begin} [ [a· [a·>· [!a·<· [^ [[ ] } " ->·', "x "),
    *unclosed("rea/start", rea, "*· -· | # @a"),
    *unclosed("rea/option", rea, "[ {a} [a]", "* "),
    *unclosed("rea/value", rea, "( [ - 1?1: a. a[0] / @1;", "{set a.x = "),
    *repeated("rea/many", rea, REA_MANY),
    *repeated("rea/menu", lambda text: rea(text, "1\n"), REA_MENUS),
    *repeated("rea/errors", rea, REA_ERRORS, 1_000, is_sound=False),
    *repeated("rea/nests", rea, {"blocks": nest("{if true begin}", "x", "{end if}", 150) + "\n", "brackets": "{" + nest("(", "1", ")", 150) + "}\n"}, 30),
    Shape("rea/many/includes", lambda n: rea(each('{include "f§.rea"}\n', n), others=files("f§.rea", "[#a§]\nx\n", n)), 500),
    Shape("rea/many/equal-includes", lambda n: rea('{include "f.rea"}\n' * n, others={"f.rea": "x\n" * 20})),
    Shape("rea/many/key-locks", lambda n: rea(each('{lock type="soft", key="k" begin}\nx§\n{end lock}\n', n), "k\n" * n), 1_000),
    Shape("rea/many/menus", lambda n: rea(each("* [A§] x\n* [B] y\n- z\n", n), "1\n" * n + SAVE), 1_000),
    Shape("rea/reading/loop", lambda n: reading(TURN.replace("§", ""), n)),
    Shape("rea/reading/append", lambda n: reading("{set a.v = []}\n" + TURN.replace("§", "{set a.v[turns()] = 1}"), n), 1_000),
    Shape("rea/reading/variables", lambda n: reading(each("{set a.v§ = 1}", n) + "\n" + TURN.replace("§", "{set a.v0 = turns()}"), n), 1_000),
    Shape("rea/reading/handlers", lambda n: reading(each("{on e§ begin}x{end on}\n", n) + TURN.replace("§", ""), n), 1_000),
    *repeated("lor", lor, LOR_SOUND),
    *unclosed("lor", lor, '< <b> ${ $a[ $a( $a. ( " /* # a| if· ·if·( \\', "x "),
    *unclosed("lor/option", lor, "·if·a ·if·( ·->·", "choice\n  x"),
    *unclosed("lor/value", lor_function, '( [ {a: - "${ a. a=', "return "),
    *repeated("lor/menu", lambda text: lor(text, "1\n"), {"options": "choice\n«  O§\n    x\n»", "equal-options": "choice\n«  - O if true\n    x\n»"}),
    *repeated("lor/errors", lor, LOR_ERRORS, 1_000, is_sound=False),
    *repeated("lor/nests", lor, {"blocks": stairs("if true", "x", 150), "brackets": "x ${" + nest("(", "1", ")", 90) + "}\n\n"}, 30),
    Shape("lor/imports", lambda n: lor(each("import f§\n", n), others=files("f§.lor", "beat B§\n  x\n", n)), 500),
    Shape("lor/reading", lambda n: reading(f"beat Top\n  A turn.\n  choice\n    On\n      -> Top\n    Stop\n      {LAST_WORD}\n", n, "main.lor")),
    *repeated("class", method, CLASS_BODIES),
    *repeated("class", lambda text: method("", text), CLASS_DECLARATIONS, 1_000),
    *unclosed("class", method, "( [ { \" ' /* - x?x: x. x= x//( if(x)", "x = "),
    *repeated("class/errors", module, CLASS_ERRORS, 1_000, is_sound=False),
    *repeated("class/nests", method, {"blocks": nest("{", "x++;", "}", 90), "brackets": f"x = {nest('(', '1', ')', 90)};"}, 50),
    Shape("class/imports", lambda n: module(each('#import "f§.reac";\n', n) + "int f() { return 0" + each(" + g§()", n) + "; }", files("f§.reac", "int g§() { return 1; }", n)), 500),
    Shape("class/reading", lambda n: Story({"main.rea": '{use "m.reac" as m}\n' + TURN.replace("§", "{m.f()}"), "m.reac": "class N { N next; }\nN head;\nvoid f() { N n = new N(); n.next = head; head = n; }"}, "1\n" * n + SAVE + "2\n"), 1_000),
    *repeated("rules", rules, RULES_SOUND),
    *unclosed("rules", rules, '( [ " ! a. a[ if·a:', "a.x = "),
    *repeated("rules/errors", rules, {"locals": "a.x = _&no§\n", "syntax": "a.x = = 1\n"}, 1_000, is_sound=False),
    *repeated("rules/nests", rules, {"blocks": nest("if true: ", "a.x = 1 ", "end ", 90)}, 50),
]
