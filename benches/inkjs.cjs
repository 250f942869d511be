// Compiles an ink file with inkjs and prints it, taking the numbers of the choices from standard input.
const fs = require("node:fs");
const { Compiler } = require("inkjs/full");

const story = new Compiler(fs.readFileSync(process.argv[2], "utf8")).Compile();
const route = fs.readFileSync(0, "utf8").split("\n").values();
for (;;) {
  const text = story.ContinueMaximally();
  const options = story.currentChoices.map((choice, index) => `${index + 1}. ${choice.text}\n`);
  fs.writeSync(1, text + options.join(""));
  if (options.length === 0) break;
  story.ChooseChoiceIndex(Number(route.next().value) - 1);
}
