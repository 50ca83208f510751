/** Runs a launch on the `opencl` or `webgpu` device, with each array some way into its buffer. */
import { alignmentOf } from "@warploom/ir";
import type { Device, DeviceArgument, LaunchOutcome } from "../../../runtime/src/devices/device.ts";
import { drivers } from "../../../runtime/src/devices/drivers.ts";
import { needs } from "../../../../scripts/test/needs.ts";
import { bytesOf, isArray, type Launch } from "./launches.ts";

export async function openIfPresent(id: "opencl" | "webgpu"): Promise<Device | undefined> {
  const driver = await drivers[id]!();
  return needs(`the ${id} device`, "devices" in (await driver.discover())) ? driver.open(0) : undefined;
}

export async function runOn(
  device: Device,
  { program, args, shape }: Launch,
  checked: boolean,
): Promise<LaunchOutcome & { results: (Uint8Array | undefined)[] }> {
  const cache = { remember: async (_: unknown, build: () => Uint8Array | Promise<Uint8Array>) => build() };
  const kernel = await device.compile(program, { block: shape.block, overlapping: false, checked, cache });
  const queue = device.createQueue();
  const views = args.map((argument) => {
    if (!isArray(argument)) return undefined;
    const [bytes, byteOffset] = [bytesOf(argument).slice(), 3 * alignmentOf(argument.dtype)];
    return { ...argument, bytes, byteOffset, buffer: device.allocate(byteOffset + bytes.length) };
  });
  try {
    for (const view of views) if (view) await queue.write(view.buffer, view.byteOffset, view.bytes);
    const outcome = await queue.launch(
      kernel,
      args.map((argument, i): DeviceArgument => (isArray(argument) ? views[i]! : argument.value)),
      shape,
    );
    for (const view of views) if (view) await queue.read(view.buffer, view.byteOffset, view.bytes);
    return { ...outcome, results: views.map((view) => view?.bytes) };
  } finally {
    for (const part of [kernel, queue, ...views.map((view) => view?.buffer)]) part?.release();
  }
}
