import type { DeviceSlot } from "@warploom/codegen";
import { alignUp, type Dim3, type LaunchShape, required, sizeOf, volume } from "@warploom/ir";
import type { DeviceArgument, LaunchOutcome } from "../device.ts";
import { outcomeOf, reportBytes, slotWord, viewAt, type ViewOf } from "../gpu/launch.ts";
import { type Binding, planBindings } from "./bindings.ts";
import { type Connection, refuseMemory, type WebgpuBuffer } from "./connection.ts";
import type { WebgpuKernel } from "./kernel.ts";
import { Temporaries } from "./temporaries.ts";

/** The bindings that arrays can have. One more is kept for the report buffer. */
export function storageBindings({ device }: Connection): number {
  return device.limits.maxStorageBuffersPerShaderStage - 1;
}

/** Where a launch's arrays are. Both lists are by parameter. */
interface Placement {
  readonly bindings: readonly Binding<GPUBuffer>[];
  readonly bindingOf: readonly (number | undefined)[];
  readonly byteOffsets: readonly number[];
}

export async function launch(
  connection: Connection,
  kernel: WebgpuKernel,
  args: readonly DeviceArgument[],
  shape: LaunchShape,
): Promise<LaunchOutcome> {
  const { device } = connection;
  const views = kernel.program.wrapper.parameters.map(({ type }, index) =>
    type.kind === "array" ? viewAt<WebgpuBuffer>(args, index) : undefined,
  );
  for (const view of views) if (await view?.buffer.failure) refuseMemory();

  const temporaries = new Temporaries(device);
  try {
    const placement = place(connection, views, temporaries);
    const { source, layout, pipeline } = await kernel.shader({
      sharedBytes: shape.sharedBytes,
      bindingOf: placement.bindingOf,
    });
    const dispatches = splitGrid(shape.grid, device.limits.maxComputeWorkgroupsPerDimension);
    const words = dispatches.map(({ start }) =>
      source.slots.flatMap((slot) => uniformWord(slot, args, shape, placement, start)),
    );
    const timer = device.features.has("timestamp-query") ? temporaries.timer() : undefined;
    let report: GPUBuffer | undefined;

    const submitted = performance.now();
    await connection.submit((encoder) => {
      const uniforms = temporaries.uniforms(words);
      const storage = source.bindings.map(({ binding, parameters: [first], written }) => {
        if (first === undefined)
          return { binding, buffer: (report = temporaries.storage(reportBytes)), copies: [] };
        const { members, bytes } = required(placement.bindings[required(placement.bindingOf[first])]);
        if (members.length === 1) return { binding, buffer: required(members[0]).buffer, copies: [] };
        const buffer = temporaries.storage(bytes);
        for (const member of members) {
          encoder.copyBufferToBuffer(member.buffer, 0, buffer, member.byteOffset, member.buffer.size);
        }
        return { binding, buffer, copies: written ? members : [] };
      });
      const entries = storage.map(({ binding, buffer }) => ({ binding, resource: { buffer } }));
      const group = device.createBindGroup({
        layout,
        entries: [{ binding: 0, resource: uniforms }, ...entries],
      });

      const pass = encoder.beginComputePass(timer && { timestampWrites: timer.writes });
      pass.setPipeline(pipeline);
      dispatches.forEach(({ size }, index) => {
        pass.setBindGroup(0, group, [index * uniforms.size]);
        pass.dispatchWorkgroups(...size);
      });
      pass.end();

      if (timer) encoder.resolveQuerySet(timer.writes.querySet, 0, 2, timer.results, 0);
      for (const { buffer, copies } of storage) {
        for (const member of copies) {
          encoder.copyBufferToBuffer(buffer, member.byteOffset, member.buffer, 0, member.buffer.size);
        }
      }
    });
    await connection.wait(device.queue.onSubmittedWorkDone());
    const kernelMs = timer ? await elapsedMs(connection, timer.results) : performance.now() - submitted;
    return await outcomeOf(source, kernelMs, (target) => connection.download(required(report), 0, target));
  } finally {
    temporaries.destroy();
  }
}

function place(
  connection: Connection,
  views: readonly (ViewOf<WebgpuBuffer> | undefined)[],
  temporaries: Temporaries,
): Placement {
  // A binding must have room for one element, and an empty array's own buffer may not.
  const places = views.map(
    (view) =>
      view &&
      (volume(view.shape) === 0
        ? { buffer: temporaries.storage(alignUp(sizeOf(view.dtype), 4)), byteOffset: 0 }
        : { buffer: view.buffer.handle, byteOffset: view.byteOffset }),
  );
  const sizes = new Map(
    places.flatMap((entry) => (entry ? [[entry.buffer, entry.buffer.size] as const] : [])),
  );
  const bindings = planBindings(sizes, storageBindings(connection), connection.maxBytes);
  const homes = new Map(
    bindings.flatMap(({ members }, index) =>
      members.map((member) => [member.buffer, { index, ...member }] as const),
    ),
  );
  return {
    bindings,
    bindingOf: places.map((entry) => entry && required(homes.get(entry.buffer)).index),
    byteOffsets: places.map((entry) =>
      entry ? required(homes.get(entry.buffer)).byteOffset + entry.byteOffset : 0,
    ),
  };
}

/** The boxes of at most `limit` blocks a side that make up a grid. */
function splitGrid(grid: Dim3, limit: number): { start: Dim3; size: Dim3 }[] {
  const [xs = [], ys = [], zs = []] = grid.map((extent) =>
    Array.from({ length: Math.ceil(extent / limit) }, (_, index) => index * limit),
  );
  const size = (start: number, axis: 0 | 1 | 2): number => Math.min(limit, grid[axis] - start);
  return zs.flatMap((z) =>
    ys.flatMap((y) =>
      xs.map((x) => ({ start: [x, y, z], size: [size(x, 0), size(y, 1), size(z, 2)] }) as const),
    ),
  );
}

function uniformWord(
  slot: DeviceSlot,
  args: readonly DeviceArgument[],
  shape: LaunchShape,
  placement: Placement,
  firstBlock: Dim3,
): number | [] {
  switch (slot.kind) {
    case "data":
    case "report":
    case "dynamicShared":
      return [];
    case "offset":
      return required(placement.byteOffsets[slot.parameter]);
    case "blockOffset":
      return firstBlock[slot.axis];
    case "gridDim":
      return shape.grid[slot.axis];
    default:
      return slotWord(slot, args, shape.sharedBytes);
  }
}

async function elapsedMs(connection: Connection, results: GPUBuffer): Promise<number> {
  const stamps = new BigUint64Array(2);
  await connection.download(results, 0, new Uint8Array(stamps.buffer));
  const [start = 0n, end = 0n] = stamps;
  // A device may reset its counter between the two.
  return Math.max(0, Number(end - start) / 1e6);
}
