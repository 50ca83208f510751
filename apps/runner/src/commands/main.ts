/** The commands and their flags. Each command's code is loaded when it is called. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError, Option } from "commander";
import { outputFormats } from "@warploom/data";
import { diagnostic } from "@warploom/ir";
import { exportTargets } from "@warploom/runtime";
import { installRoot } from "@warploom/runtime/locations";
import { diagnosticsOf } from "../failures.ts";
import { Output } from "../terminal/output.ts";
import {
  assignment,
  deviceOption,
  pluginOption,
  wholeNumber,
  withKernelFlags,
  withLaunchFlags,
} from "./options.ts";

const DEFAULT_PORT = 7420;

const values = `
A VALUE is a number (3, 2.5), a typed one (float32:2.5, bool:True), a data file
(x.npy, table.csv, photo.png), or zeros(f4,64,64), ones(…), arange(…), random(…).`;

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  warploom ${line}`.trimEnd()).join("\n")}`;
}

const saxpyLaunch = `--grid 4 --block 256 --arg a=2.5 \\\n    --arg 'x=random(f4,1000)' --arg y=y.npy --arg 'out=zeros(f4,1000)'`;

export function createProgram(output: Output): Command {
  const { version } = JSON.parse(readFileSync(join(installRoot(), "package.json"), "utf8")) as {
    version: string;
  };
  const program = new Command("warploom")
    .description("A visual editor, checker and compiler for GPU kernels that needs no GPU.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: () => undefined })
    .addHelpText(
      "after",
      examples("", "run examples/saxpy.loom.json", "check kernels.py --kernel scan", "help run"),
    );
  const command = (name: string, description: string): Command =>
    program.command(name).description(description);

  program
    .command("serve", { isDefault: true })
    .description("start the editor (the default command)")
    .option("--port <N>", "on loopback; 0 or a taken one gives a free port", wholeNumber(65535), DEFAULT_PORT)
    .option("--dir <DIR>", "the folder that the editor may read and write", ".")
    .option("--no-open", "print the address, and open no browser")
    .addOption(pluginOption())
    .addHelpText("after", examples("--dir kernels", "serve --port 8000 --no-open"))
    .action(async (flags) => (await import("./serve.ts")).serve(flags, output));

  withLaunchFlags(command("run", "compile and launch a kernel or a run plan"))
    .addOption(deviceOption())
    .option("--out <DIR>", "write NAME.npy for each array that the kernel writes")
    .addOption(new Option("--format <FORMAT>", "of those files").choices(outputFormats).default("npy"))
    .option("--repeat <N>", "then time N more launches", wholeNumber(1_000_000))
    .option("--unchecked", "leave out bounds checks, where the device can")
    .addHelpText(
      "after",
      `${values}\n${examples("run examples/matmul.loom.json --repeat 10", `run saxpy.py ${saxpyLaunch} --out results`)}`,
    )
    .action(async (file, flags) => (await import("./run.ts")).run(file, flags, output));

  withLaunchFlags(command("check", "find races, bad accesses and slow patterns"))
    .option(
      "--errstate <KIND=ACTION>",
      "ignore, warn or raise on divide, over, under, invalid or all",
      assignment,
    )
    .addHelpText(
      "after",
      `${values}\n${examples("check examples/block_sum.loom.json", `check saxpy.py ${saxpyLaunch} --errstate all=raise`)}`,
    )
    .action(async (file, flags) => (await import("./check.ts")).check(file, flags, output));

  withLaunchFlags(command("tune", "find the fastest block shape and constants"))
    .addOption(deviceOption())
    .option("--sweep <NAME=A,B,…>", "the values to try for a compile-time constant", assignment)
    .addHelpText(
      "after",
      `${values}\n${examples("tune examples/matmul.loom.json", "tune examples/matmul.loom.json --sweep TILE=8,16,32 --device opencl")}`,
    )
    .action(async (file, flags) => (await import("./tune.ts")).tune(file, flags, output));

  withKernelFlags(command("export", "write a kernel in another language"))
    .addOption(new Option("--to <TARGET>", "the language").choices(exportTargets).makeOptionMandatory())
    .option("--signature <SIG>", "the arguments' types, as Numba writes them")
    .option("--arch <ARCH>", "the GPU to compile for, such as sm_90 or gfx1030")
    .option("--checked", "add bounds checks")
    .option("--out <FILE>", "in place of standard output")
    .addHelpText(
      "after",
      examples(
        "export examples/saxpy.loom.json --to cuda --out saxpy.cu",
        `export saxpy.py --to ptx --arch sm_90 --signature 'void(f4, f4[::1], f4[::1], f4[::1])'`,
      ),
    )
    .action(async (file, flags) => (await import("./export.ts")).exportKernel(file, flags, output));

  command("import", "turn each kernel of a Numba file into a graph")
    .argument("<FILE>", "a .py or .ipynb file")
    .option("--out <DIR>", "where the graphs go", ".")
    .addOption(pluginOption())
    .addHelpText("after", examples("import kernels.py --out graphs"))
    .action(async (file, flags) => (await import("./import.ts")).importKernels(file, flags, output));

  command("devices", "list the devices, and what the missing ones need")
    .addHelpText("after", examples("devices --json"))
    .action(async () => (await import("./devices.ts")).devices(output));

  for (const each of program.commands)
    if (each.name() !== "serve") each.option("--json", "print one JSON object");
  return program;
}

/** Gives the exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const output = new Output(args.includes("--json"));
  const program = createProgram(output);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) output.report(diagnosticsOf(error));
    else if (error.exitCode === 0) return 0;
    else output.report([diagnostic("error", "usage", describeMisuse(program, args[0] ?? "", error))]);
  }
  return output.finish();
}

function describeMisuse(program: Command, first: string, { message }: CommanderError): string {
  const names = program.commands.map((each) => each.name());
  if (!names.includes(first) && !first.startsWith("-")) {
    return `There is no command ${first === "help" ? "of that name" : first}. The commands are ${names.join(", ")}.`;
  }
  const fact = message
    .replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase())
    .replace(/\.?(\n|$)/, ". ");
  return `${fact.trimEnd()} See warploom ${names.includes(first) ? `${first} ` : ""}--help.`;
}
