"""The limits of docs/limits.md that the terminal can reach."""
from collections.abc import Callable
from dataclasses import dataclass

from .fixtures import SCENE, calling, locked_file, package, padded, saved
from .runner import MB, Runner, Story, Verdict
from .stories import each, files, lor, lor_function, method, nest, rea, rules, stairs

CPU_CAP = 20
QUICK_SECONDS = 3


@dataclass(frozen=True)
class Limit:
    name: str
    build: Callable[[int], Story]
    under: int
    over: int
    refusal: str
    # What the story prints under the limit, with `§` for its size.
    result: str = "Got 7."
    command: str = "play"
    # A mistake in the source is told to the author by `check`, and never to the reader.
    refused_by: str = ""


def try_under(runner: Runner, limit: Limit) -> Verdict:
    story = limit.build(limit.under)
    if limit.refused_by and (check := runner.run(limit.refused_by, story, CPU_CAP)).code != 0:
        return Verdict(str(check), check.crash() or f"it was refused: {check.excerpt()}")
    run = runner.run(limit.command, story, CPU_CAP)
    result = limit.result.replace("§", str(limit.under))
    is_right = run.code == 0 and result in run.out and not run.err
    return Verdict(str(run), run.crash() or ("" if is_right else f"no {result!r}: {run.excerpt()}"))


def try_over(runner: Runner, limit: Limit) -> Verdict:
    story = limit.build(limit.over)
    runs = [runner.run(it, story, CPU_CAP) for it in (limit.command, limit.refused_by) if it]
    slowest, told = max(runs, key=lambda run: run.seconds), runs[-1]
    faults = [run.crash() for run in runs]
    if limit.refusal not in told.out + told.err:
        faults.append(f"no {limit.refusal!r}: {told.excerpt()}")
    if slowest.seconds > QUICK_SECONDS:
        faults.append("the refusal is slow")
    return Verdict(str(slowest), next(filter(None, faults), ""))


def nesting(name: str, build: Callable[[int], Story], over: int = 50_000, under: int = 195) -> Limit:
    return Limit(f"nesting/{name}", build, under, over, "limit of 200", refused_by="check")


def counted(name: str, build: Callable[[int], Story], under: int, over: int, refusal: str) -> Limit:
    return Limit(name, build, under, over, f"limit of {refusal}", "Got §.")


def rea_loop(rounds: int, body: str, before: str = "", result: str = "a.i") -> Story:
    loop = f"{{while a.i < {rounds} begin}}{body}{{set a.i = a.i + 1}}{{end while}}"
    return rea(f"{before}{{set a.i = 0}}{loop}\nGot {{{result}}}.")


def lor_loop(rounds: int, body: str, before: str = "", result: str = "i") -> Story:
    return lor_function(f"{before}\nvar i = 0\nwhile i < {rounds}\n  {body}\n  i += 1\nreturn {result}")


def class_loop(rounds: int, body: str, before: str = "", declarations: str = "") -> Story:
    return method(f"{before} while (x < {rounds}) {{ {body} x++; }}", declarations)


def over_turns(turns: int, body: str, before: str, code: str = "") -> Story:
    """Runs `body` once a turn, so that the limit on steps does not come first."""
    turn = f"[#top]\n{body}{{set a.i = a.i + 1}}\n{{if a.i < {turns} begin}}\n+ [On] -> top\n{{end if}}"
    text = f"{before}{{set a.i = 0}}\n{turn}\nGot {{a.i}}."
    return rea(text, "1\n" * (turns - 1), {"m.reac": code})


def lor_hoard(megabytes: int) -> Story:
    text = 'state\n  all: []\n\nbeat Top\n  all.add(string_repeat("x", 1048576))\n'
    text += f"  if all.length() < {megabytes}\n    choice\n      On\n        -> Top\n  Got ${{all.length()}}.\n"
    return Story({"main.lor": text}, "1\n" * (megabytes - 1))


def chain(first: Story, ending: str, link: str, last: str, length: int) -> Story:
    links = files(f"f§.{ending}", link, length)
    return Story({**first.files, **links, f"f{length}.{ending}": last})


def ancestors(count: int) -> Story:
    classes = "class C0 { int n = 7; }\n" + each("class C¶ extends C§ { }\n", count)
    return method(f"C{count} c = new C{count}(); x = c.n;", classes)


USE = '{use "m.reac" as m}'
REA_MEGABYTE = '{set a.s = "x"}' + "{set a.s = a.s + a.s}" * 20
CLASS_MEGABYTE = 'str big() { str s = "x"; for (int i = 0; i < 20; i++) s = s + s; return s; }\n'
NODES = "class Node { Node next; str text; int cells[1000]; }\nNode head;\n"
HOARD = CLASS_MEGABYTE + NODES + (
    "void keep() { Node n = new Node(); n.text = big(); n.next = head; head = n; }\nstr all[4000];\n"
    "void put(int i) { all[i] = big(); }"
)
REA_DOWN = "{function down(n) begin}{return n = 0 ? 0 : 1 + down(n - 1)}{end function}\n"
LOR_DOWN = "function down(n)\n  if n == 0\n    return 0\n  return 1 + down(n - 1)\n\n"
CLASS_DOWN = "int down(int n) { §if (n == 0) return 0; return 1 + down(n - 1); }"
TUNNEL = "[#down]\n{set a.n = a.n + 1}\n{if a.n < § begin}\n->-> down\n{end if}\n->->\n"
NETWORK = "play --allow-network"
NO_REPLY = "Got nothing."

LIMITS = [
    Limit("source/rea", lambda n: rea(padded(n * MB, "{comment begin}\n", "{end comment}\n" + SCENE)), 63, 100, "limit of 64 MB"),
    Limit("source/lor", lambda n: lor(padded(n * MB, "/*\n", "*/\n" + SCENE)), 63, 100, "limit of 64 MB"),
    Limit("source/class", lambda n: method("x = 7;", padded(n * MB, "/*\n", "*/\n")), 63, 100, "limit of 64 MB", refused_by="check"),
    Limit("source/packed", lambda n: package(source=padded(n * MB, "{comment begin}\n", "{end comment}\n" + SCENE)), 63, 200, "limit of 64 MB"),
    Limit("manifest", lambda n: Story({".": lambda _: None, "main.rea": SCENE, "manifest.json": '{"parts": ["main.rea"]}' + " " * n * MB}), 15, 50, "limit of 16 MB"),
    Limit("package/entries", lambda n: package(entries=n), 20_000, 60_000, "limit of 20,000 entries"),
    Limit("package/size", lambda n: package(zeros_megabytes=n), 2047, 2300, "limit of 2 GB"),
    Limit("lock/file", locked_file, 511, 4000, "limit of 512 MB", "out.reast", "pack -o out.reast"),
    Limit("lock/answers", lambda n: rea('{lock type="soft", key=[' + each('"k§"', n, ",") + "] begin}\nGot 7.\n{end lock}", "k99\n"), 100, 10_000, "100 answers", refused_by="check"),
    Limit("save", saved, 1023, 1500, "limit of 1024 MB", "Ten"),
    nesting("rea/blocks", lambda n: rea(nest("{if true begin}\n", SCENE, "{end if}\n", n))),
    nesting("rea/options", lambda n: rea("".join("* " * i + "->\n" for i in range(1, n)) + SCENE), 1_000),
    nesting("rea/brackets", lambda n: rea("Got {" + nest("(", "7", ")", n) + "}.")),
    nesting("rea/arrays", lambda n: rea("Got {length(" + nest("[", "7", "]", n) + ") + 6}.")),
    nesting("rea/calls", lambda n: rea("Got {" + nest("abs(", "7", ")", n) + "}.")),
    nesting("rea/includes", lambda n: chain(rea('{include "f0.rea"}'), "rea", '{include "f¶.rea"}', SCENE, n), 1_000),
    nesting("lor/blocks", lambda n: lor(stairs("if true", SCENE, n)), 2_000),
    nesting("lor/brackets", lambda n: lor("Got ${" + nest("(", "7", ")", n) + "}."), under=95),
    nesting("lor/arrays", lambda n: lor_function(f"var a = {nest('[', '7', ']', n)}\nreturn 7"), under=95),
    nesting("lor/imports", lambda n: chain(lor("import f0\n" + SCENE), "lor", "import f¶\n", "", n), 1_000),
    nesting("class/blocks", lambda n: method(nest("{ ", "x = 7;", " }", n))),
    nesting("class/ifs", lambda n: method(nest("if (true) { ", "x = 7;", " }", n))),
    nesting("class/brackets", lambda n: method(f"x = {nest('(', '7', ')', n)};")),
    nesting("class/imports", lambda n: chain(method("x = 7;", '#import "f0.reac";'), "reac", '#import "f¶.reac";', "", n), 1_000),
    nesting("class/ancestors", ancestors, 2_000),
    nesting("rules/blocks", lambda n: rules(nest("if true:\n", "a.x = 7\n", "end\n", n))),
    nesting("rules/brackets", lambda n: rules("a.x = " + nest("(", "7", ")", n))),
    counted("nesting/rea/values", lambda n: rea_loop(n, "{set a.v = [a.v]}", "{set a.v = 1}"), 199, 50_000, "200"),
    counted("calls/rea", lambda n: rea(f"{REA_DOWN}Got {{down({n})}}."), 995, 10**6, "1,000 calls"),
    counted("calls/tunnels", lambda n: rea("{set a.n = 0}\n->-> down\nGot {a.n}.\n-> END\n" + TUNNEL.replace("§", str(n))), 995, 10**6, "1,000 calls"),
    counted("calls/handlers", lambda n: rea(f"{{on e when a.n < {n} begin}}{{set a.n = a.n + 1}}{{trigger e}}{{end on}}{{set a.n = 0}}{{trigger e}}\nGot {{a.n}}."), 995, 10**6, "1,000 calls"),
    counted("calls/lor", lambda n: lor(f"{LOR_DOWN}Got ${{down({n})}}."), 995, 10**6, "1,000 calls"),
    counted("calls/class", lambda n: method(f"x = down({n});", CLASS_DOWN.replace("§", "")), 995, 10**6, "1,000 calls"),
    counted("steps/rea", lambda n: rea_loop(n, ""), 900_000, 10**12, "10 million steps"),
    counted("steps/jumps", lambda n: rea(f"{{set a.i = 0}}\n[#top]\n{{set a.i = a.i + 1}}{{if a.i < {n} begin}}{{-> top}}{{end if}}\nGot {{a.i}}."), 700_000, 10**12, "10 million steps"),
    counted("steps/printing", lambda n: rea_loop(n, "\nA line of prose.\n\n"), 90_000, 10**12, "10 million steps"),
    counted("steps/lor", lambda n: lor_loop(n, ""), 600_000, 10**12, "10 million steps"),
    counted("steps/class", lambda n: class_loop(n, ""), 900_000, 10**12, "10 million steps"),
    counted("steps/rules", lambda n: rules(f"a.all = [{each('§', 800, ',')}]\n" + nest("loop a.all as _&i:\n", "a.x += 1\n", "end\n", 2 if n == 800**2 else 5)), 800**2, 800**5, "10 million steps"),
    Limit("steps/run", lambda n: Story({"m.reac": f'int x = 0; while (x < {n}) x++; printf("Got %d.", x);'}), 9 * 10**5, 10**12, "limit of 10000000 steps", "Got §.", "run --steps 10000000"),
    Limit("string/rea", lambda n: rea_loop(n, "{set a.s = a.s + a.s}", '{set a.s = "x"}', "length(a.s)"), 24, 60, "limit of 16 MB", f"Got {16 * MB}."),
    Limit("string/replace", lambda n: rea(f'{REA_MEGABYTE}Got {{length(replace(a.s, "x", "{"y" * n}"))}}.'), 16, 100_000, "limit of 16 MB", f"Got {16 * MB}."),
    counted("string/lor", lambda n: lor_function(f'return string_repeat("x", {n}).length()'), 16 * MB, 10**12, "16 MB"),
    Limit("string/class", lambda n: method(f'str s = "x"; for (int i = 0; i < {n}; i++) s = s + s; x = length(s);'), 24, 60, "limit of 16 MB", f"Got {16 * MB}."),
    Limit("string/literal", lambda n: rea(f'Got {{length("{"x" * n}")}}.'), 16 * MB, 40 * MB, "limit of 16 MB", "Got §.", refused_by="check"),
    counted("array/rea", lambda n: rea(f"{{set a.v = []}}{{set a.v[{n - 1}] = 1}}Got {{length(a.v)}}."), 10**6, 10**12, "1 million items"),
    counted("array/split", lambda n: rea(f'Got {{length(split("{"x," * (n - 1)}x", ","))}}.'), 10**6, 7 * 10**6, "1 million items"),
    counted("array/lor", lambda n: lor_function(f'return string_repeat("x", {n}).split("").length()'), 10**6, 16 * 10**6, "1 million items"),
    Limit("array/class", lambda n: method(f"int all[{n}]; x = length(all);"), 10**6, 10**12, "limit of 1 million items", "Got §.", refused_by="check"),
    counted("variables/rea", lambda n: rea(REA_MEGABYTE + each('{set a.v§ = a.s + "§"}\n+ [On]\n-\n', n) + f"Got {n}.", "1\n" * n), 250, 3_000, "256 MB"),
    counted("variables/rea/array", lambda n: over_turns(n, "{set a.v[a.i] = a.s + a.i}", REA_MEGABYTE + "{set a.v = []}"), 250, 3_000, "256 MB"),
    counted("variables/lor", lor_hoard, 250, 3_000, "256 MB"),
    counted("variables/class/objects", lambda n: over_turns(n, "{m.keep()}", USE, HOARD), 240, 3_000, "256 MB"),
    counted("variables/class/array", lambda n: over_turns(n, "{m.put(a.i)}", USE, HOARD), 250, 3_000, "256 MB"),
    counted("variables/class/one-turn", lambda n: class_loop(n, "Node n = new Node(); n.cells[0] = x; n.next = head; head = n;", declarations=NODES), 5_000, 10**9, ""),
    counted("variables/class/recursion", lambda n: method(f"x = down({n});", CLASS_DOWN.replace("§", "int all[1000000]; all[n] = n; ")), 5, 900, ""),
    Limit("regex", lambda n: rea(f'Got {{"{"x" * 30_000}" matches /^x{{{n}}}/ ? 7 : 0}}.'), 30_000, 10**7, "limit of 2 MB", refused_by="check"),
    Limit("points/route", lambda n: rea("{set a.r = " + each("@1.§;2", n) + "}Got {a.r ? 7 : 0}."), 10_000, 200_000, "limit of 10,000 points", refused_by="check"),
    Limit("points/area", lambda n: rea_loop(n, "{set a.p[a.i] = @(a.i / 100000, 2)}", "{set a.p = []}", "area(a.p) ? 7 : 0"), 9_990, 100_000, "limit of 10,000 points"),
    Limit("dice", lambda n: rea(f'Got {{dice("{n}d1")}}.'), 10_000, 10**6, "limit of 10,000 dice", "Got §.", refused_by="check"),
    counted("dice/extension", lambda n: rea(f'{{use "std/dice" as dice}}Got {{dice.roll({n}, 1)}}.'), 10_000, 10**6, "10,000 dice"),
    counted("give", lambda n: rea(f"{{give pin, count={n}}}Got {{length(reader.inventory)}}."), 10_000, 10**6, "10,000"),
    Limit("fetch/calls", lambda n: calling("text=i", n), 20, 1_000, "limit of 20 external calls", command=NETWORK),
    Limit("fetch/parameters", lambda n: calling(f'text="{"x" * n}"'), 8_180, MB, "limit of 8 KB", command=NETWORK),
    Limit("fetch/time", lambda n: calling(f"wait={n}"), 4, 20, NO_REPLY, command=NETWORK),
    Limit("fetch/bytes", lambda n: calling(f"bytes={n}"), MB, 50 * MB, NO_REPLY, command=NETWORK),
    Limit("fetch/levels", lambda n: calling(f"levels={n}"), 127, 100_000, NO_REPLY, command=NETWORK),
]
