import { defaultDeviceId, listDevices } from "@warploom/runtime";
import type { Output } from "../terminal/output.ts";

export async function devices(output: Output): Promise<void> {
  const [statuses, defaultDevice] = [await listDevices(), await defaultDeviceId()];
  Object.assign(output.fields, { devices: statuses, defaultDevice });
  const width = Math.max(...statuses.map(({ id }) => id.length)) + 2;
  for (const status of statuses) {
    const [first, second] = status.available
      ? [status.name + (status.id === defaultDevice ? " (default)" : ""), status.details]
      : [`not available. ${status.reason}`, status.install && `To install it: ${status.install}`];
    output.line(output.paint(status.available ? "green" : "dim", status.id.padEnd(width)) + first);
    if (second) output.line(" ".repeat(width) + second);
  }
}
