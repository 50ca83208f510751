import { refuse } from "@warploom/ir";
import { installRoot } from "../native/locations.ts";
import { runTool } from "./run-tool.ts";

const notInstalled = 3;

/**
 * It runs in a process of its own: llvm-bindings brings a second LLVM, and crashes on text that does not parse.
 * The package is looked for beside Warploom, then in the current folder.
 */
const script = `
const [root, input, output] = process.argv.slice(1);
let llvm;
try {
  llvm = require(require.resolve("llvm-bindings", { paths: [root, process.cwd()] }));
} catch {
  process.exit(${notInstalled});
}
const unit = llvm.parseIRFile(input, new llvm.SMDiagnostic(), new llvm.LLVMContext());
if (llvm.verifyModule(unit)) process.exit(1);
llvm.WriteBitcodeToFile(unit, output);
`;

/** Verifies IR in LLVM 14's spelling, and writes it as bitcode that every later LLVM reads. */
export async function writeBitcode(ir: string): Promise<Uint8Array> {
  try {
    const args = (input: string, output: string): string[] => ["-e", script, installRoot(), input, output];
    return (await runTool(process.execPath, ir, args)).output;
  } catch (error) {
    const { code, stderr } = error as { code?: unknown; stderr?: string };
    if (code === notInstalled) {
      refuse(
        "missing-tool",
        "Bitcode is written by the optional package llvm-bindings, which is not installed or not built. It needs " +
          "LLVM 14 and CMake (`sudo apt install llvm-14-dev cmake` on Debian 12); then run " +
          "`npm install llvm-bindings@0.4.2`.",
      );
    }
    const reason = stderr?.trim() || "it does not parse. A plugin's IR must be in LLVM 14's syntax.";
    return refuse("compile-failed", `LLVM 14 does not accept the kernel's IR: ${reason}`);
  }
}
