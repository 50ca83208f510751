/** What `npm start`, `npm run build`, `npm test` and `npm pack` do once the dependencies are there. */
import { pathToFileURL } from "node:url";
import { build, buildForPackage, prepareAddon } from "./build/build.ts";
import { fromRoot } from "./files.js";

const [task, ...rest] = process.argv.slice(2);

switch (task) {
  case "build":
    await build(rest.length > 0 ? rest : undefined);
    break;
  case "package":
    await buildForPackage();
    break;
  case "start": {
    await Promise.all([build(), prepareAddon()]);
    const command = fromRoot("bin/warploom.js");
    process.argv = [process.execPath, command, "serve", ...rest];
    await import(pathToFileURL(command).href);
    break;
  }
  case "test": {
    // An installed package has no tests, and runs this file to build itself.
    const { runChecks } = await import("./check/checks.ts");
    process.exitCode = (await runChecks(rest)) ? 0 : 1;
    break;
  }
  default:
    throw new Error(`There is no task named ${task}.`);
}
