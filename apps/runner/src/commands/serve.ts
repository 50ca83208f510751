import { startService } from "../service/server.ts";
import type { Output } from "../terminal/output.ts";

interface ServeFlags {
  readonly port: number;
  readonly dir: string;
  readonly open: boolean;
  readonly plugin?: string[];
}

export async function serve({ port, dir, open, plugin = [] }: ServeFlags, output: Output): Promise<void> {
  const interrupted = new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, resolve);
  });
  const service = await startService({ port, folder: dir, plugins: plugin });
  if (port !== 0 && service.port !== port)
    output.line(`Port ${port} is not free, so this runner took ${service.port}.`);
  output.line(`Warploom is at ${output.paint("cyan", service.url)}`);
  output.line(`Its files are in ${service.folder}. Press Ctrl-C to stop.`);
  // Where no browser can be opened, the printed address is all that is needed.
  if (open) import("open").then((launcher) => launcher.default(service.url)).catch(() => undefined);
  await interrupted;
  await service.close();
}
