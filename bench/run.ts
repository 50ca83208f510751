/** `npm run bench [-- PART [KERNEL…]]` prints the tables of docs/performance.md. */
import { installSystemPackages } from "../scripts/check/system-packages.ts";
import { run } from "../scripts/steps.ts";
import { systemPython } from "../scripts/test/needs.ts";

const [chosen, ...kernels] = process.argv.slice(2);
const parts: Readonly<Record<string, () => Promise<boolean>>> = {
  kernels: () => run(systemPython, ["-B", "bench/kernels.py", ...kernels]),
  scaling: () => run(systemPython, ["-B", "bench/scaling.py"]),
  compiler: () => run("tsx", ["bench/compiler.ts"]),
  launch: () => run("tsx", ["bench/launch.ts"]),
};

if (chosen !== undefined && !Object.hasOwn(parts, chosen)) {
  console.error(`There is no benchmark named ${chosen}. They are ${Object.keys(parts).join(", ")}.`);
  process.exit(2);
}
await installSystemPackages();
await run(process.execPath, ["bin/warploom.js", "devices"]);
for (const [name, part] of Object.entries(parts)) {
  if ((chosen ?? name) === name && !(await part())) process.exitCode = 1;
}
