//! `rea run`, and class modules in the other commands.

use crate::sandbox::{Outcome, Sandbox};

/// Each program prints exactly its text.
fn assert_print(cases: &[(&str, &str)]) {
    for (program, printed) in cases {
        let Outcome { code, out, err } =
            Sandbox::with(&[("p.txt", program)]).run("run p.txt --seed 1", "");
        assert_eq!((out.as_str(), err.as_str(), code), (*printed, "", Some(0)), "{program}");
    }
}

/// Each program fails at its place, with these words.
fn assert_fail(cases: &[(&str, &str, &str)]) {
    for (program, place, words) in cases {
        let sandbox = Sandbox::with(&[("p.reac", program)]);
        let Outcome { code, err, .. } = sandbox.run("run p.reac --steps 2000000", "");
        let is_right = err.starts_with(&format!("p.reac:{place}: error")) && err.contains(words);
        assert!(is_right && code == Some(1) && err.lines().count() == 1, "{program}\n{err}");
    }
}

#[test]
fn a_program_starts_with_its_variables_then_its_statements_or_main() {
    assert_print(&[
        (
            "#!/usr/bin/env rea\nwriteln(n); int n = twice(2); int twice(int a) { return 2 * a; }",
            "4\n",
        ),
        ("int n = 3; int main() { writeln(n); }", "3\n"),
        ("void main() { writeln(1); } writeln(2);", "2\n"),
        (
            "int i = 9; for (int i = 0; i < 2; i++) { int k; k += i; write(k); } { str i = \"s\"; write(i); } write(i);",
            "01s9",
        ),
        ("", ""),
    ]);
}

#[test]
fn output_is_spaced_and_formatted_as_in_pscal() {
    assert_print(&[
        (
            "writeln(\"hp\", 4); writeln(\"hp=\", 4); writeln(4, \"!\", \"\", 2.5, true, 'x');",
            "hp 4\nhp=4\n4!2.500000 true x\n",
        ),
        (
            "str s = \"a=\"; writeln(s, 1, \"é.\", 2); WriteLn(); write(\"  b\\n\\n\");",
            "a= 1 é. 2\n\n  b\n\n",
        ),
        (
            "float x = 3.14159; writeln(x:8:2); writeln(7:3, \",\", \"ab\":4);",
            "    3.14\n  7,  ab\n",
        ),
        (
            "printf(\"%d %5.1f|%-4s|%.1s %c%c %x %05d %e %g%%\", true, 2.25, \"é\", \"éa\", 'a', 66, 255, -42, 1500.0, 0.5);",
            "1   2.2|é   |é aB ff -0042 1.500000e+03 0.5%",
        ),
    ]);
}

#[test]
fn numbers_follow_their_types() {
    assert_print(&[
        (
            "writeln(7 / 2, 4 / 2, -7 div 2, -7 % 3, 2 + 3 * 4, 1 < 2 == true, 0x1F + 010 + 0b11, 1e2, .5f);",
            "3.500000 2.000000 -3 -1 14 true 42 100.000000 0.500000\n",
        ),
        (
            "int a = 9 // 2;\nint b = a // the same again\n;\nint c = 2 + a // (1 + 1) * 3; // half.\nif (a > 1) // big\n writeln(a, b, c);",
            "4 4 8\n",
        ),
        (
            "void f() { int i = 2.9; i = -3.9; float x = i; i /= 2; writeln(i, x); } f();",
            "-1 -3.000000\n",
        ),
        (
            "int8 a = 127; a++; uint8 b = -1; word w = 65537; int32 c = 2147483648; float32 f = 0.1; writeln(a, b, w, c, f:1:10);",
            "-128 255 1 -2147483648 0.1000000015\n",
        ),
        (
            "writeln(int(2.7), int(true), float(1), bool(2), char(321), int('a'), 'a' + 1, 'b' - 'a');",
            "2 1 1.000000 true A 97 98 1\n",
        ),
        (
            "int i = 1; int j = i++ + ++i; i *= 2; i %= 4; writeln(i, j, i > 1 ? 1 : 2.5, !i, j = 7);",
            "2 4 1.000000 false 7\n",
        ),
        (
            "bool loud() { write(\"!\"); return true; } writeln(false && loud(), true || loud(), true && loud());",
            "!false true true\n",
        ),
        (
            "writeln(abs(-2), min(1, 2), max(1, 2.5), sqr(3), pow(2, 10), pow(2, 0.5), pow(-1, 3), sqrt(9), round(-2.5), floor(-0.5), ceil(0.5), trunc(1.9), ln(exp(1)), cos(0));",
            "2 1 2.500000 9 1024 1.414214 -1 3.000000 -3 -1 1 1 1.000000 1.000000\n",
        ),
        (
            "int seen[3]; for (int i = 0; i < 99; i++) seen[random(3)] = 1; float r = random(); writeln(seen[0] + seen[1] + seen[2], r >= 0 && r < 1);",
            "3 true\n",
        ),
    ]);
}

#[test]
fn texts_count_characters_from_one() {
    assert_print(&[
        (
            "str s = \"héllo\"; s[1] = upcase(s[1]); writeln(s, length(s), s[2], copy(s, 2, 3), pos(\"lo\", s), pos(\"z\", s));",
            "Héllo 5 é éll 4 0\n",
        ),
        (
            "writeln(\"n\" + 1 + 2.5 + true + '\\x41', 1 + 2 + \"n\", \"a\" < \"b\", trim(\" a \"), ord('a'), chr(233), inttostr(4), realtostr(1));",
            "n12.500000trueA 3n true a 97 é 4 1.000000\n",
        ),
    ]);
}

#[test]
fn statements_loop_and_switch_without_falling_through() {
    assert_print(&[
        (
            "int i; do { i++; if (i == 2) continue; if (i == 4) break; write(i); } while (true); while (i > 2) i--; do write(i); while (false);",
            "132",
        ),
        (
            "for (int i = 0; i < 6; i++) { switch (i) { default: write(\"d\"); case 0: case 1, 2: write(\"a\"); case 3: continue; case 4: write(\"b\"); break; write(\"x\"); } write(i); }",
            "0a1a2b4d5",
        ),
        (
            "str size(int n) { if (n < 1) return \"none\"; else if (n < 5) return \"few\"; else return \"many\"; } switch (size(3)) { case \"few\": write(size(9)); }",
            "many",
        ),
    ]);
}

#[test]
fn arrays_are_copied_and_objects_are_not() {
    assert_print(&[
        (
            "const int N = 1 + 1; int a[N] = [4, 6]; int b[N] = a; b[0]++; float g[2][N * 2]; g[1][3] += 2; writeln(a[0], b[0], g[1][3], g[0][3], length(g[0]));",
            "4 5 2.000000 0.000000 4\n",
        ),
        (
            "int calls; int at() { return calls++; } int a[2]; a[at()] += 5; void zero(int c[]) { c[0] = 0; } zero(a); writeln(a[0], calls);",
            "5 1\n",
        ),
        (
            "class A { B next; int row[2]; str s; bool b; } class B {} A a = new A(); A same = a; same.row[1] = 3; A other = new A();\
          writeln(a.row[1], other.row[1], a == same, a == other, a.next == nil, length(a.s), a.b);",
            "3 0 true false true 0 false\n",
        ),
    ]);
}

#[test]
fn methods_are_virtual_and_constructors_inherited() {
    let classes = "class Cub extends Bear { int hp = 2; str cry() { return super.cry() + \"?\"; } }\
                   class Bear extends Beast { Bear(str n) { super(n); my.hp *= 2; } str cry() { return \"Grr\"; } }\
                   class Beast { int hp = 9; str name; void Beast(str n) { myself.name = n; } str cry() { return \"...\"; }\
                   str greet() { return name + \": \" + cry() + hp; } }";
    assert_print(&[(
        &format!(
            "{classes} Beast all[4] = [new Beast(\"a\"), new Bear(\"b\"), new Cub(\"c\"), new Cub {{ hp: 3 }}];\
                  for (int i = 0; i < 4; i++) writeln(all[i].greet());"
        ),
        "a: ...9\nb: Grr18\nc: Grr?4\n: Grr?3\n",
    )]);
}

#[test]
fn an_import_is_found_beside_its_importer_and_loaded_once() {
    let sandbox = Sandbox::with(&[
        (
            "p.rea",
            "#import \"lib/dice.rea\" as D; #import \"lib/base.rea\";\nD.Die d = new Dice.Die(); writeln(SIDES, Dice.SIDES, D.SIDES, d.top(), loads);",
        ),
        (
            "lib/dice.rea",
            "#import \"base.rea\"; module Dice { export const int SIDES = 6; export class Die extends Thing { int top() { return SIDES + size; } } }",
        ),
        (
            "lib/base.rea",
            "module Base { export int loads = loads + 1; export class Thing { int size = 1; } }",
        ),
        ("base.rea", "not this one"),
    ]);
    assert_eq!(sandbox.run("run p.rea", "").out, "6 6 6 7 1\n");
}

#[test]
fn mistakes_are_found_before_anything_runs() {
    assert_fail(&[
        ("writeln(1);\nint n = \"a\";", "2:9", "needs `int`, but has `str`"),
        ("int n; n = 2.5;", "1:12", "write `int(…)`"),
        ("writeln(5.0 div 2);", "1:9", "take whole numbers"),
        ("const int N = 1; N = 2;", "1:18", "cannot be given a value"),
        ("int n; int a[n];", "1:14", "known before anything runs"),
        ("int a[2] = [1, 2, 3];", "1:12", "needs `int[2]`, but has `int[3]`"),
        ("int a[1001][1000];", "1:1", "limit of 1 million items"),
        ("int count; cuont++;", "1:12", "Did you mean `count`?"),
        ("class A { int hp; } A a; a.hpp = 1;", "1:28", "`A` has no field `hpp`"),
        ("class A {} class B extends A {} B b = new A();", "1:39", "needs `B`, but has `A`"),
        (
            "class A { int f() { return 1; } } class B extends A { str f() { return \"\"; } }",
            "1:59",
            "other types",
        ),
        ("class A extends A {}", "1:17", "its own ancestor"),
        ("void f(int a) {} f();", "1:18", "takes 1 argument, but has 0"),
        ("int f() {}", "1:5", "never returns"),
        ("{ int a; } a = 1;", "1:12", "no variable `a`"),
        ("int a; str a;", "1:12", "declared twice"),
        ("break;", "1:1", "not inside a loop"),
        ("int a = 1\nint b;", "1:10", "End each statement"),
        ("int class;", "1:5", "reserved"),
        ("/* open", "1:1", "never closed"),
        ("InitGraph3D(640, 480);", "1:1", "graphics built-ins"),
        ("GLClear();", "1:1", "A story is a sandbox"),
        ("playsound(1);", "1:1", "sound built-ins"),
        ("fopen(\"a\", \"r\");", "1:1", "file built-ins"),
        ("void w() {} int t = spawn w();", "1:21", "thread built-ins"),
        (
            &format!("writeln({}1{});", "(".repeat(5_000), ")".repeat(5_000)),
            "1:208",
            "limit of 200",
        ),
    ]);
}

#[test]
fn a_fault_is_located_and_ends_the_program() {
    assert_fail(&[
        ("int z;\nwriteln(1 / z);", "2:9", "division by zero"),
        ("int n = 9223372036854775807; n++;", "1:30", "too large"),
        ("int a[2]; a[2] = 1;", "1:11", "from 0 to 1"),
        ("writeln(\"ab\"[0]);", "1:9", "from 1 to 2"),
        ("class A { void f() {} } A a; a.f();", "1:32", "`nil` has no `f`"),
        ("int f(int n) { if (n > 0) return 1; } f(0);", "1:5", "without a `return`"),
        ("int f() { return f(); } f();", "1:18", "limit of 1,000 calls"),
        ("printf(\"%d\");", "1:1", "no value for `%d`"),
        ("writeln(sqrt(-1));", "1:9", "not a number"),
        ("str s = \"ab\"; while (true) s += s;", "1:28", "limit of 16 MB"),
    ]);
    let endless = Sandbox::with(&[("p.reac", "write(1); while (true) {}")])
        .run("run p.reac --steps 9000", "");
    assert_eq!((endless.code, &*endless.out), (Some(1), "1"));
    assert!(endless.err.contains("limit of 9000 steps"));
    assert_eq!(Sandbox::with(&[]).run("run none.reac", "").code, Some(2));
}

#[test]
fn the_explorer_sees_into_objects_globals_and_entities() {
    let story = "{use \"m.reac\"}{set a.box = m.make()}{set bo.trust = 0}\n[#top]\n\
                 + {!a.box.full()} [Fill]\n  {a.box.add()}\n+ {!m.rung()} [Ring]\n  {m.ring()}\n\
                 + {!t.won} [Talk]\n  {rules begin} loop [@bo] as _@it: _@it.trust += 1 @t.won = _@it.trust > 2 end {end rules}\n\
                 + ->\n  {m.fail()}\n  All done.\n  -> END\n- -> top";
    let module = "int rings; class Box { int n; void add() { n++; } bool full() { return n > 2; } }\n\
                  Box make() { return new Box(); } void ring() { rings++; } bool rung() { return rings > 2; }\n\
                  void fail() { Box none; none.add(); }";
    let sandbox = Sandbox::with(&[("main.rea", story), ("m.reac", module)]);
    let report = sandbox.run("explore main.rea --json", "").json().remove(0);
    let fault = &report["faults"][0];
    assert_eq!((&report["complete"], &report["unread"]), (&true.into(), &serde_json::json!([])));
    assert_eq!(
        (&fault["file"], &fault["line"], fault["route"].as_array().unwrap().len()),
        (&"m.reac".into(), &3.into(), 9)
    );
}

#[test]
fn a_save_made_from_a_folder_opens_in_its_package_and_in_a_later_edition() {
    let story = "{use \"rules/m.reac\"}{set a.box = m.make()}\n[#top]\n+ [Add]\n  Now {a.box.add()}.\n  -> top";
    let module = |more: &str, sum: &str| {
        format!(
            "#import \"base.reac\"; {more} class Box extends Base {{ {more} int add() {{ return ++n{sum}; }} }} Box make() {{ return new Box(); }}"
        )
    };
    let sandbox = Sandbox::with(&[
        ("s/manifest.json", r#"{"id": "a", "parts": ["main.rea"]}"#),
        ("s/main.rea", story),
        ("s/rules/m.reac", &module("", "")),
        ("s/rules/base.reac", "class Base { int n; }"),
    ]);
    sandbox.run("play s", "1\n:save one.json\n");
    let edited = module("int bonus = 10;", " + bonus + top");
    sandbox.write("s/rules/m.reac", edited.replace("class Box", "int top = 100; class Box"));
    assert_eq!(sandbox.run("pack s -o s.reast", "").err, "");
    assert_eq!(sandbox.run("play s.reast --json", ":load one.json\n1\n").texts(), ["Now 112."]);
}
